import { type NatsConnection, PermissionViolationError } from "@nats-io/transport-node";

/** What only the connection hears of. A fetch would wait for ever after either. */
export class ConnectionWatch {
  readonly #refused = new AbortController();
  #broken = new AbortController();

  constructor(connection: NatsConnection) {
    void this.#follow(connection);
  }

  /** The server no longer permits what was asked of it. */
  get refused(): AbortSignal {
    return this.#refused.signal;
  }

  /** After a break, nats.js asks for a fetch's consumer until it answers, which one on a dead node never does. */
  get nextBreak(): AbortSignal {
    return this.#broken.signal;
  }

  async #follow(connection: NatsConnection): Promise<void> {
    for await (const status of connection.status()) {
      if (status.type === "error" && status.error instanceof PermissionViolationError)
        this.#refused.abort(status.error);
      if (status.type !== "disconnect") continue;
      this.#broken.abort();
      this.#broken = new AbortController();
    }
  }
}
