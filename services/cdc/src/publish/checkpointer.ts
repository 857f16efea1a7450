import { type Catalog, type Subscription, subscriptionReader } from "@inverta/catalog";
import { sleep, Wakeup } from "@inverta/service";

/** Each save costs PostgreSQL a commit, and a late one costs only some rereading. */
const PAUSE_MS = 200;

/** Stores a subscription's checkpoint in the background, so that publishing never waits for PostgreSQL. */
export class Checkpointer {
  readonly #catalog: Catalog;
  readonly #moved = new Wakeup();
  #latest: Subscription;
  #saved: Subscription;
  #saving: Promise<unknown> = Promise.resolve();

  constructor(catalog: Catalog, subscription: Subscription) {
    this.#catalog = catalog;
    this.#latest = subscription;
    this.#saved = subscription;
  }

  get latest(): Subscription {
    return this.#latest;
  }

  /** Only for what JetStream has confirmed. */
  moveTo(subscription: Subscription): void {
    this.#latest = subscription;
    this.#moved.notify();
  }

  async run(signal: AbortSignal): Promise<void> {
    for (;;) {
      await this.save();
      await sleep(PAUSE_MS, signal);
      await this.#moved.wait(signal);
    }
  }

  /** One at a time, so that the reader never gets ahead of the checkpoint that was stored last. */
  save(): Promise<void> {
    const saving = this.#saving.then(() => this.#save());
    this.#saving = saving.catch(() => {});
    return saving;
  }

  async #save(): Promise<void> {
    const latest = this.#latest;
    if (latest === this.#saved) return;
    const { position, sequence, outboxSent } = latest;
    // A step that was stored meanwhile has brought its own checkpoint.
    if (await this.#catalog.subscriptions.update(latest, { position, sequence, outboxSent }))
      await this.#catalog.readers.advance(subscriptionReader(latest), { position: neededPosition(latest) });
    this.#saved = latest;
  }
}

/** The subscription needs the log after this position. */
export function neededPosition({ position, requests }: Subscription): number {
  return requests.findLast((request) => request.kind === "replay")?.position ?? position;
}
