import {
  Bookmark,
  BookmarkTakenError,
  type ChangeEventJson,
  connectNats,
  decodeMessage,
  describeNatsRefusal,
  findStreams,
  interleave,
  isNatsRefusal,
  isPublished,
  type NatsAccess,
  NoStreamError,
  ownerKey,
  readStream,
  type StreamItem,
  type StreamMessage,
} from "@inverta/events";
import { type JsMsg, jetstreamManager } from "@nats-io/jetstream";
import type { NatsConnection } from "@nats-io/transport-node";
import type { Change, Notice, Transaction } from "../api/consumer.ts";
import { InvertaError } from "../api/error.ts";
import { Patience } from "../session/patience.ts";
import { Assembly } from "./assembly.ts";
import type { CdcValues } from "./cdc-values.ts";
import { startConsumerSpan } from "./consumer-span.ts";

export interface ReaderSettings {
  subscription: string;
  name: string;
  from: "start" | "now";
  acceptLoss: boolean;
  transactionBytesMax: number;
  reconnectMs: number;
  values: CdcValues;
  nats(): NatsAccess & { url: string };
}

interface Whole {
  changes: Change[];
  notice: Notice | undefined;
  /** Of its last message. */
  sequence: number;
}

/** The reading of one stream: the subscription's, or a member's. */
interface Lane {
  readonly subscription: string;
  readonly bookmark: Bookmark;
  readonly assembly: Assembly;
  acknowledged: number;
}

/** One loop of a consumer. Its bookmark moves only to the end of a transaction, so it never resumes within one. */
export class Reader {
  readonly #settings: ReaderSettings;
  readonly #closing = new AbortController();
  #connection: NatsConnection | undefined;
  #acknowledging: Promise<unknown> = Promise.resolve();

  constructor(settings: ReaderSettings) {
    this.#settings = settings;
  }

  async *transactions(): AsyncGenerator<Transaction> {
    const { subscription, name, from, reconnectMs, transactionBytesMax, nats } = this.#settings;
    const { signal } = this.#closing;
    try {
      const access = nats();
      const connection = await this.#patiently(() => connectNats(access.url, access));
      this.#connection = connection;
      if (signal.aborted) return await connection.close();
      const manager = await jetstreamManager(connection, { checkAPI: false });
      const streams = await this.#patiently(() => findStreams(manager, subscription));
      if (streams.length === 0) throw new NoStreamError(`there is no subscription ${subscription}`);
      const sources: ((left: AbortSignal) => AsyncGenerator<Whole & { lane: Lane }>)[] = [];
      for (const { subscription: member, info } of streams) {
        const owner = info.config.metadata?.[ownerKey];
        const bookmark = new Bookmark(manager, member, name, owner);
        const afterSequence = await this.#patiently(() =>
          bookmark.claim(from === "now" ? info.state.last_seq : 0),
        );
        const lane = {
          subscription: member,
          bookmark,
          assembly: new Assembly(transactionBytesMax),
          acknowledged: 0,
        };
        const options = { subscription: member, owner, afterSequence, reconnectMs };
        sources.push((left) =>
          this.#wholes(lane, readStream(connection, { ...options, signal: AbortSignal.any([signal, left]) })),
        );
      }
      for await (const { lane, ...whole } of interleave(sources)) {
        const acknowledge = (): Promise<void> => this.#acknowledge(lane, whole.sequence);
        const { traced, end } = startConsumerSpan(lane.subscription, name, whole.changes);
        try {
          yield { changes: whole.changes, notice: whole.notice, acknowledge, traced };
        } finally {
          end();
        }
        if (signal.aborted) return;
        await acknowledge();
      }
    } catch (error) {
      if (signal.aborted) return;
      await this.close();
      throw failureOf(error);
    }
  }

  async close(): Promise<void> {
    this.#closing.abort();
    await this.#connection?.close();
  }

  async *#wholes(lane: Lane, items: AsyncIterable<StreamItem>): AsyncGenerator<Whole & { lane: Lane }> {
    for await (const item of items) {
      const whole = await this.#take(lane, item);
      if (whole) yield { ...whole, lane };
    }
  }

  async #take(lane: Lane, item: StreamItem): Promise<Whole | undefined> {
    if ("lost" in item) return this.#lose(lane, item.lost);
    const { message } = item;
    if (!isPublished(message)) return undefined;
    const decoded = decodeMessage(message);
    const sequence = message.seq;
    if ("notice" in decoded) {
      lane.assembly.restart();
      return { changes: [], notice: (await this.#inFull(lane, message, decoded)) as Notice, sequence };
    }
    if (!lane.assembly.admit(decoded, decoded.overflow?.bytes ?? message.data.length)) return undefined;
    const changes = lane.assembly.add((await this.#inFull(lane, message, decoded)) as ChangeEventJson);
    return changes && { changes, notice: undefined, sequence };
  }

  #lose(lane: Lane, { first, last }: { first: number; last: number }): Whole {
    const { name, acceptLoss } = this.#settings;
    if (!acceptLoss) {
      throw new InvertaError(
        "events-lost",
        `messages ${first} to ${last} of subscription ${lane.subscription} were removed before consumer ${name} had ` +
          "read them; go on with acceptLoss, and ask for a replay or an initial state",
      );
    }
    lane.assembly.restart();
    return { changes: [], notice: { notice: "events-lost", messages: last - first + 1 }, sequence: last };
  }

  async #inFull(lane: Lane, message: JsMsg, decoded: StreamMessage): Promise<StreamMessage> {
    const { overflow } = decoded;
    if (!overflow) return decoded;
    return decodeMessage(
      message,
      await this.#patiently(() => this.#settings.values.overflow(lane.subscription, overflow.id)),
    );
  }

  #acknowledge(lane: Lane, sequence: number): Promise<void> {
    const done = this.#acknowledging.then(async () => {
      if (sequence <= lane.acknowledged) return;
      if (this.#closing.signal.aborted)
        throw new InvertaError("invalid-input", "the consumer's loop has been closed");
      await this.#patiently(() => lane.bookmark.move(sequence));
      lane.acknowledged = sequence;
    });
    this.#acknowledging = done.catch(() => {});
    return done;
  }

  async #patiently<Result>(work: () => Promise<Result>): Promise<Result> {
    for (const patience = new Patience(this.#settings.reconnectMs); ; ) {
      try {
        return await work();
      } catch (error) {
        const failure = failureOf(error);
        if (failure.code !== "unavailable" || this.#closing.signal.aborted || !(await patience.pause()))
          throw failure;
      }
    }
  }
}

function failureOf(error: unknown): InvertaError {
  if (error instanceof InvertaError) return error;
  const { message } = error as Error;
  if (error instanceof NoStreamError) return new InvertaError("not-found", message);
  if (error instanceof BookmarkTakenError) return new InvertaError("refused", message);
  if (isNatsRefusal(error)) return new InvertaError("refused", describeNatsRefusal(error));
  return new InvertaError("unavailable", `cannot read from NATS: ${message}`);
}
