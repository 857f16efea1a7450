import type { Target } from "@inverta/catalog";
import { OneAtATime, type ServiceContext, Wakeup } from "@inverta/service";
import { Adapter } from "./adapter.ts";
import type { Source } from "./source.ts";

/** Keeps one adapter running for each target in the catalog that is not paused. */
export class Adapters {
  readonly #source: Source;
  readonly #running = new Map<string, Adapter>();
  /** Targets that are being removed. */
  readonly #held = new Set<string>();
  readonly #changed = new Wakeup();
  readonly #turns = new OneAtATime();
  #isStopped = false;

  constructor(source: Source, { loop, onStop }: Pick<ServiceContext, "loop" | "onStop">) {
    this.#source = source;
    onStop("targets", () => {
      this.#isStopped = true;
      return this.#turns.run(() => Promise.all([...this.#running.keys()].map((id) => this.#stop(id))));
    });
    loop("target watch", async (signal) => {
      for (;;) {
        await this.refresh();
        for (const adapter of this.#running.values()) await adapter.recheck();
        await this.#changed.wait(signal);
      }
    });
  }

  find({ id }: Target): Adapter | undefined {
    return this.#running.get(id);
  }

  catalogChanged(): void {
    this.#changed.notify();
  }

  /** Starts, restarts and stops adapters to match the catalog. */
  refresh(): Promise<void> {
    return this.#turns.run(async () => {
      const wanted = async (): Promise<Target[]> =>
        (await this.#source.catalog.targets.list()).filter(
          ({ id, paused }) => !paused && !this.#held.has(id),
        );
      const targets = await wanted();
      for (const [id, { target }] of this.#running) {
        const now = targets.find((each) => each.id === id);
        if (now?.url !== target.url || now.reloads !== target.reloads) await this.#stop(id);
      }
      if (this.#isStopped) return;
      // Read again, since an adapter saves its status as it stops.
      for (const target of await wanted()) {
        if (!this.#running.has(target.id)) this.#running.set(target.id, new Adapter(this.#source, target));
      }
    });
  }

  /** The other targets are not held up by `work`. This one starts again if it then still exists. */
  async whileStopped({ id }: Target, work: () => Promise<void>): Promise<void> {
    this.#held.add(id);
    try {
      await this.refresh();
      await work();
    } finally {
      this.#held.delete(id);
      this.#changed.notify();
    }
  }

  async #stop(id: string): Promise<void> {
    await this.#running.get(id)?.stop();
    this.#running.delete(id);
  }
}
