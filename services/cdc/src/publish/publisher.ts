import { ConnectError } from "@connectrpc/connect";
import { type Catalog, type Subscription, subscriptionReader } from "@inverta/catalog";
import { type Logger, messageOf, type NatsLink, settlesWithin, sleep, supervise } from "@inverta/service";
import { Definitions } from "@inverta/store";
import type { StreamInfo } from "@nats-io/jetstream";
import { publishedMessages } from "../metrics.ts";
import { memberNamesOf } from "../subscriptions/members.ts";
import { Checkpointer, neededPosition } from "./checkpointer.ts";
import { EventStream, foreignStreamMessage, isOwnedBy } from "./event-stream.ts";
import type { LogFeed } from "./log-feed.ts";
import { PublishWindow, StreamFullError } from "./publish-window.ts";
import { releaseValues } from "./retained-values.ts";
import { Run } from "./run.ts";
import { payloadBytesMaxOf } from "./send.ts";
import type { Outbox } from "./step.ts";

const RELEASE_EVERY_MS = 10_000;
const ROOM_POLL_MS = 250;
const SETTLE_MS_MAX = 1000;

export interface PublisherDependencies {
  readonly catalog: Catalog;
  readonly nats: NatsLink;
  readonly feed: LogFeed;
  readonly chunkRecordsMax: number;
  readonly log: Logger;
}

/**
 * Publishes one subscription's changes. Every failure ends the attempt, and the next one starts by asking the
 * catalog and the stream what they hold, so a crash, a lost confirmation and a restart are all one case.
 */
export class Publisher {
  readonly subscription: Pick<Subscription, "id" | "name" | "database">;
  /** Why it is not advancing. */
  problem = "";
  readonly #dependencies: PublisherDependencies;
  readonly #log: Logger;
  readonly #definitions: Definitions;
  readonly #checkpointer: Checkpointer;
  readonly #stopping = new AbortController();
  readonly #resumed = Promise.withResolvers<void>();
  readonly #running: Promise<unknown>;
  #attempt = new AbortController();

  constructor(dependencies: PublisherDependencies, subscription: Subscription) {
    this.subscription = subscription;
    this.#dependencies = dependencies;
    this.#log = dependencies.log.child({ subscription: subscription.name });
    this.#definitions = new Definitions(dependencies.catalog, subscription.database);
    this.#checkpointer = new Checkpointer(dependencies.catalog, subscription);
    if (!dependencies.nats.isConnected) this.problem = "NATS is out of reach";
    const options = { log: this.#log, signal: this.#stopping.signal };
    this.#running = Promise.all([
      supervise({ ...options, name: "publishing" }, () => this.#runAttempt()),
      supervise({ ...options, name: "saving the checkpoint" }, (signal) => this.#checkpointer.run(signal)),
      supervise({ ...options, name: "releasing large values" }, (signal) => this.#releaseValues(signal)),
    ]);
  }

  /** The subscription as of the last messages that JetStream has confirmed. */
  get progress(): Subscription {
    return this.#checkpointer.latest;
  }

  /** Resolves when its stream exists and ends with a whole transaction, or when the first attempt at that has failed. */
  get resumed(): Promise<void> {
    return this.#resumed.promise;
  }

  /** Makes it look at its stream and its reader afresh, which an idle publisher would have no cause to do. */
  interrupt(reason: string): void {
    this.#attempt.abort(new Error(reason));
  }

  async stop(): Promise<void> {
    this.#stopping.abort();
    this.#attempt.abort();
    await this.#running;
    await this.#checkpointer
      .save()
      .catch((err) => this.#log.warn({ err }, "the last checkpoint was not saved"));
  }

  async #runAttempt(): Promise<void> {
    this.#attempt = new AbortController();
    const { signal } = this.#attempt;
    try {
      for (;;) await this.#publishUntilFull(signal);
    } catch (error) {
      const cause: unknown = signal.aborted ? signal.reason : error;
      this.problem =
        cause instanceof ConnectError
          ? `reading the log: ${cause.rawMessage || cause.message}`
          : messageOf(cause);
      throw cause;
    } finally {
      this.#resumed.resolve();
    }
  }

  /** Returns when a stream that was full has room again. */
  async #publishUntilFull(signal: AbortSignal): Promise<void> {
    const { nats } = this.#dependencies;
    if (!nats.isConnected) this.problem = "NATS is out of reach";
    const connection = await nats.connection(signal);
    const { subscription, outbox } = await this.#load();
    const stream = await EventStream.of(connection, subscription.name);
    const info = await this.#open(stream, subscription);
    const cursor = await stream.resumePoint(info, subscription);
    const confirmed = publishedMessages.with(subscription.database, subscription.name);
    using window = new PublishWindow(connection, info.state.last_seq, signal, confirmed);
    const context = {
      ...this.#dependencies,
      window,
      payloadBytesMax: payloadBytesMaxOf(connection, info),
      definitions: this.#definitions,
      checkpointer: this.#checkpointer,
      log: this.#log,
      signal,
      report: (problem: string): void => {
        this.problem = problem;
      },
    };
    try {
      const run = new Run(context, subscription);
      await run.resume(cursor, outbox);
      this.#resumed.resolve();
      await run.goOn();
    } catch (error) {
      // A message that arrived later would surprise the next attempt.
      if (nats.isConnected) await settlesWithin(SETTLE_MS_MAX, window.settle());
      if (!(error instanceof StreamFullError)) throw error;
      await this.#awaitRoom(stream, subscription, info, error, signal);
    }
  }

  async #load(): Promise<{ subscription: Subscription; outbox: Outbox | null }> {
    const { catalog } = this.#dependencies;
    await this.#checkpointer.save();
    const stored = await catalog.subscriptions.withOutbox(this.subscription.id);
    if (!stored) throw new Error("the subscription was deleted");
    const { outbox, ...subscription } = stored;
    if ((await catalog.databases.find(subscription.database))?.history !== subscription.history) {
      throw new Error(
        `database ${subscription.database} was restored, which ended the history that it published; unsubscribe, and subscribe again`,
      );
    }
    const reader = await catalog.readers.find(subscriptionReader(subscription));
    if (reader?.givenUp) throw new Error(givenUpProblem(reader.givenUp));
    if (!reader) await catalog.readers.place(subscriptionReader(subscription), neededPosition(subscription));
    return { subscription, outbox: outbox as Outbox | null };
  }

  async #open(stream: EventStream, subscription: Subscription): Promise<StreamInfo> {
    const { subscriptions } = this.#dependencies.catalog;
    let info = await stream.info();
    if (!info && subscription.streamCreated) {
      subscription.warning =
        `stream ${stream.name} was found deleted at ${new Date().toISOString()} and created again; ` +
        `it lacks the events up to position ${subscription.position}`;
      // First, so that no crash can leave a new stream without its warning.
      await subscriptions.update(subscription, { warning: subscription.warning });
      this.#log.error(subscription.warning);
    }
    info ??= await stream.create(subscription, this.#dependencies.nats.replicas);
    if (!isOwnedBy(info, subscription)) throw new Error(foreignStreamMessage(stream));
    const { partitioned } = subscription;
    if (partitioned)
      await stream
        .sibling(partitioned.subscription)
        .listMembers(memberNamesOf(partitioned), this.#dependencies.nats.replicas);
    if (!subscription.streamCreated) await subscriptions.update(subscription, { streamCreated: true });
    subscription.streamCreated = true;
    return stream.applyLimits(info, subscription.limits);
  }

  /** Asks only NATS meanwhile, since the transaction that did not fit may be costly to read. */
  async #awaitRoom(
    stream: EventStream,
    subscription: Subscription,
    opened: StreamInfo,
    { message }: StreamFullError,
    signal: AbortSignal,
  ): Promise<void> {
    const roomOf = (info: StreamInfo | undefined): string =>
      [Math.max(info?.state.first_seq ?? 0, 1), info?.config.max_bytes, info?.config.max_msgs].join();
    while (!(await stream.makeRoom(subscription)) && roomOf(await stream.info()) === roomOf(opened)) {
      if (this.problem !== message) this.#log.warn(message);
      this.problem = message;
      this.#resumed.resolve();
      await sleep(ROOM_POLL_MS, signal);
    }
  }

  async #releaseValues(signal: AbortSignal): Promise<void> {
    const { catalog, nats } = this.#dependencies;
    const { name } = this.subscription;
    for (;;) {
      await releaseValues(catalog, await EventStream.of(await nats.connection(signal), name), name);
      await sleep(RELEASE_EVERY_MS, signal);
    }
  }
}

export function givenUpProblem(reason: string): string {
  return `retention has given it up (${reason}); "inverta cdc replay --now" starts it anew, skipping what is gone`;
}
