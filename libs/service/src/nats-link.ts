import { connect, type NatsConnection } from "@nats-io/transport-node";
import { Flag } from "./flag.ts";
import type { Logger } from "./log.ts";
import { settlesWithin, supervise } from "./loop.ts";
import { natsOptionsOf } from "./nats-options.ts";

/** `publish` drops messages while this much has not been confirmed by a server that has stalled. */
const UNCONFIRMED_BYTES_MAX = 16 * 1024 * 1024;
const CONFIRM_EVERY_BYTES = 1024 * 1024;
const RECONNECT_MS = 500;
const DRAIN_MS_MAX = 1000;

/** A NATS connection that is made in the background and remade for ever. Without a URL it stays down. */
export class NatsLink {
  /** For each stream that the service creates. */
  readonly replicas: number;
  readonly #connected = new Flag();
  readonly #closing = new AbortController();
  readonly #log: Logger;
  #connection: NatsConnection | undefined;
  #unconfirmedBytes = 0;
  #confirming = false;

  constructor(options: { url: string | undefined; name: string; log: Logger; replicas?: number }) {
    const { url, name, log, replicas = 1 } = options;
    this.replicas = replicas;
    this.#log = log;
    if (url === undefined) return;
    const retrying = { name: "NATS connection", log, signal: this.#closing.signal, delayMsMax: RECONNECT_MS };
    void supervise(retrying, () => this.#run(url, name));
  }

  get isConnected(): boolean {
    return this.#connected.value;
  }

  /** Fails unless the server answers. */
  async ping(): Promise<void> {
    if (!this.#connection || !this.isConnected) throw new Error("NATS is out of reach");
    await this.#connection.flush();
  }

  /** Waits until NATS is connected. The connection keeps its subscriptions across outages. */
  async connection(signal?: AbortSignal): Promise<NatsConnection> {
    await this.#connected.until(true, signal);
    if (this.#connection === undefined) throw new Error("the NATS connection is closed");
    return this.#connection;
  }

  /**
   * Sends without waiting and never throws. Returns false if the message was dropped: NATS is down
   * or stalled, or the payload is above the server's limit.
   */
  publish(subject: string, payload: Uint8Array): boolean {
    const connection = this.#connection;
    if (!connection || !this.isConnected || this.#unconfirmedBytes > UNCONFIRMED_BYTES_MAX) return false;
    try {
      connection.publish(subject, payload);
    } catch {
      return false;
    }
    this.#unconfirmedBytes += payload.length;
    this.#confirm(connection);
    return true;
  }

  /** Sends what is buffered, if NATS takes it promptly, and disconnects. */
  async close(): Promise<void> {
    this.#closing.abort();
    const connection = this.#connection;
    if (connection === undefined) return;
    if (this.isConnected) await settlesWithin(DRAIN_MS_MAX, connection.drain());
    await settlesWithin(DRAIN_MS_MAX, connection.close());
  }

  /** The client buffers without limit; a round trip proves that the server has read what came before. */
  #confirm(connection: NatsConnection): void {
    const bytes = this.#unconfirmedBytes;
    if (this.#confirming || bytes < CONFIRM_EVERY_BYTES) return;
    this.#confirming = true;
    // A failure means that the connection broke, which empties the buffer too.
    const settled = (): void => {
      this.#confirming = false;
      this.#unconfirmedBytes -= bytes;
      this.#confirm(connection);
    };
    connection.flush().then(settled, settled);
  }

  async #run(url: string, name: string): Promise<void> {
    const connection = await connect({
      ...natsOptionsOf(url),
      name: `inverta-${name}`,
      timeout: 5000,
      pingInterval: 10_000,
      maxReconnectAttempts: -1,
      reconnectTimeWait: RECONNECT_MS,
      ignoreAuthErrorAbort: true,
      noAsyncTraces: true,
    });
    if (this.#closing.signal.aborted) return connection.close();
    this.#connection = connection;
    this.#setConnected(true);
    try {
      for await (const status of connection.status()) {
        if (status.type === "disconnect") this.#setConnected(false);
        if (status.type === "reconnect") this.#setConnected(true);
      }
    } finally {
      this.#connection = undefined;
      this.#setConnected(false);
    }
    throw (await connection.closed()) ?? new Error("the NATS connection was closed");
  }

  #setConnected(connected: boolean): void {
    if (connected !== this.isConnected && !this.#closing.signal.aborted) {
      if (connected) this.#log.info("connected to NATS");
      else this.#log.warn("lost the connection to NATS");
    }
    this.#connected.set(connected);
  }
}
