import type { Catalog, Subscription } from "@inverta/catalog";
import { sleep, Wakeup } from "@inverta/service";
import type { Checkpoint } from "./event-stream.ts";

/** Each save costs PostgreSQL a commit, and a late one costs only some rereading. */
const PAUSE_MS = 200;

/** Stores a subscription's checkpoint in the background, so that publishing never waits for PostgreSQL. */
export class Checkpointer {
  readonly #catalog: Catalog;
  readonly #id: string;
  readonly #moved = new Wakeup();
  #latest: Checkpoint;
  #saved: Checkpoint;

  constructor(catalog: Catalog, { id, position, sequence }: Subscription) {
    this.#catalog = catalog;
    this.#id = id;
    this.#latest = { position, sequence };
    this.#saved = this.#latest;
  }

  get latest(): Checkpoint {
    return this.#latest;
  }

  /** Only for what JetStream has confirmed. */
  moveTo(checkpoint: Checkpoint): void {
    if (checkpoint.position === this.#latest.position && checkpoint.sequence === this.#latest.sequence)
      return;
    this.#latest = checkpoint;
    this.#moved.notify();
  }

  async run(signal: AbortSignal): Promise<void> {
    for (;;) {
      await this.save();
      await sleep(PAUSE_MS, signal);
      await this.#moved.wait(signal);
    }
  }

  async save(): Promise<void> {
    const checkpoint = this.#latest;
    if (checkpoint === this.#saved) return;
    await this.#catalog.subscriptions.saveProgress(this.#id, checkpoint);
    this.#saved = checkpoint;
  }
}
