import type { Subscription } from "@inverta/catalog";
import { streamNameOf } from "@inverta/events";
import { OneAtATime, type ServiceContext, Wakeup } from "@inverta/service";
import type { Follower } from "../metrics.ts";
import { neededPosition } from "./checkpointer.ts";
import { givenUpProblem, Publisher, type PublisherDependencies } from "./publisher.ts";

const STREAM_DELETED = "$JS.EVENT.ADVISORY.STREAM.DELETED.";

/** Keeps one publisher running for each subscription in the catalog. */
export class Publishers {
  readonly #dependencies: PublisherDependencies;
  readonly #running = new Map<string, Publisher>();
  readonly #changed = new Wakeup();
  readonly #readersChanged = new Wakeup();
  readonly #turns = new OneAtATime();

  constructor(
    dependencies: PublisherDependencies,
    { loop, onStop }: Pick<ServiceContext, "loop" | "onStop">,
  ) {
    this.#dependencies = dependencies;
    onStop("publishers", () =>
      this.#turns.run(() => Promise.all([...this.#running.keys()].map((id) => this.#stop(id)))),
    );
    loop("subscription watch", async (signal) => {
      for (;;) {
        await this.refresh();
        await this.#changed.wait(signal);
      }
    });
    loop("reader watch", (signal) => this.#watchReaders(signal));
    loop("NATS watch", (signal) => this.#watchNats(signal));
  }

  find({ id }: Subscription): Publisher | undefined {
    return this.#running.get(id);
  }

  async followers(): Promise<Follower[]> {
    return (await this.#dependencies.catalog.subscriptions.list()).map((stored) => {
      const publisher = this.find(stored);
      const position = neededPosition(publisher?.progress ?? stored);
      return { ...stored, position, isFailing: Boolean(publisher?.problem) };
    });
  }

  subscriptionsChanged(): void {
    this.#changed.notify();
  }

  readersChanged(): void {
    this.#readersChanged.notify();
  }

  /** Starts and stops publishers to match the catalog. */
  refresh(): Promise<void> {
    return this.#turns.run(async () => {
      const subscriptions = await this.#dependencies.catalog.subscriptions.list();
      const ids = new Set(subscriptions.map(({ id }) => id));
      for (const id of this.#running.keys()) if (!ids.has(id)) await this.#stop(id);
      for (const subscription of subscriptions) {
        if (this.#running.has(subscription.id)) continue;
        this.#running.set(subscription.id, new Publisher(this.#dependencies, subscription));
      }
    });
  }

  /** Keeps the publisher stopped during `work`. It starts again if the subscription then still exists. */
  whileStopped<Result>({ id }: Subscription, work: () => Promise<Result>): Promise<Result> {
    return this.#turns.run(async () => {
      await this.#stop(id);
      return work().finally(() => this.#changed.notify());
    });
  }

  async #stop(id: string): Promise<void> {
    await this.#running.get(id)?.stop();
    this.#running.delete(id);
  }

  async #watchReaders(signal: AbortSignal): Promise<void> {
    for (;;) {
      const publishers = [...this.#running.values()];
      for (const [database, those] of Map.groupBy(publishers, ({ subscription }) => subscription.database)) {
        for (const { kind, name, givenUp } of await this.#dependencies.catalog.readers.list(database)) {
          if (kind !== "subscription" || !givenUp) continue;
          those.find(({ subscription }) => subscription.name === name)?.interrupt(givenUpProblem(givenUp));
        }
      }
      await this.#readersChanged.wait(signal);
    }
  }

  /** A stream can vanish, or NATS come back without it, while its publisher has nothing to send. */
  async #watchNats(signal: AbortSignal): Promise<void> {
    const connection = await this.#dependencies.nats.connection(signal);
    connection.subscribe(`${STREAM_DELETED}*`, {
      callback: (error, message) => {
        if (error) return;
        for (const publisher of this.#running.values()) {
          if (message.subject !== STREAM_DELETED + streamNameOf(publisher.subscription.name)) continue;
          publisher.interrupt("its stream was deleted");
        }
      },
    });
    const followStatus = async (): Promise<never> => {
      for await (const { type } of connection.status()) {
        if (type !== "disconnect") continue;
        for (const publisher of this.#running.values()) publisher.interrupt("NATS is out of reach");
      }
      throw new Error("the NATS connection was closed");
    };
    // The connection outlives this loop, and its status stream takes no signal.
    await Promise.race([followStatus(), new Wakeup().wait(signal)]);
  }
}
