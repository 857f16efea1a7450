import type { StreamLimits, Subscription } from "@inverta/catalog";
import {
  allSubjectsOf,
  bookmarkStreamOf,
  cursorHeader,
  deleteBookmark,
  ensureBookmarkStream,
  findStream,
  listBookmarks,
  membersKey,
  ownerKey,
  streamNameOf,
} from "@inverta/events";
import {
  DiscardPolicy,
  type JetStreamManager,
  jetstreamManager,
  StorageType,
  type StreamConfig,
  type StreamInfo,
} from "@nats-io/jetstream";
import { type NatsConnection, nanos } from "@nats-io/transport-node";
import { type Cursor, formatCursor, parseCursor } from "./cursor.ts";

const ORIGIN_KEY = "inverta.origin";
const FOREIGN_MESSAGES_MAX = 1000;
const DUPLICATE_WINDOW_SECONDS = 120;

export interface StreamConsumer {
  name: string;
  /** The last that it has acknowledged. */
  sequence: number;
  kind: "bookmark" | "durable";
}

/** A subscription's JetStream stream. */
export class EventStream {
  readonly name: string;
  readonly #manager: JetStreamManager;
  readonly #subscriptionName: string;

  private constructor(manager: JetStreamManager, subscriptionName: string) {
    this.#manager = manager;
    this.#subscriptionName = subscriptionName;
    this.name = streamNameOf(subscriptionName);
  }

  static async of(connection: NatsConnection, subscriptionName: string): Promise<EventStream> {
    return new EventStream(await jetstreamManager(connection, { checkAPI: false }), subscriptionName);
  }

  /** Undefined if the stream does not exist. */
  info(): Promise<StreamInfo | undefined> {
    return findStream(this.#manager, this.name);
  }

  /** Sequences go on from the checkpoint, so that one never stands for two changes. */
  async create(subscription: Subscription, replicas: number): Promise<StreamInfo> {
    await ensureBookmarkStream(this.#manager, this.#subscriptionName, replicas);
    return this.#manager.streams.add({
      name: this.name,
      subjects: [allSubjectsOf(this.#subscriptionName)],
      storage: StorageType.File,
      num_replicas: replicas,
      ...configOf(subscription.limits, 0),
      first_seq: subscription.sequence + 1,
      metadata: { [ownerKey]: subscription.id, [ORIGIN_KEY]: formatCursor({ ...subscription, skip: 0 }) },
    });
  }

  /** Makes this the empty stream in which readers find the members. */
  async listMembers(names: readonly string[], replicas: number): Promise<void> {
    const { config } =
      (await this.info()) ??
      (await this.#manager.streams.add({
        name: this.name,
        subjects: [allSubjectsOf(this.#subscriptionName)],
        storage: StorageType.File,
        num_replicas: replicas,
        max_msgs: 1,
        metadata: { [membersKey]: names.join() },
      }));
    if (config.metadata?.[membersKey] !== names.join()) throw new Error(foreignStreamMessage(this));
  }

  /** Leaves alone a stream of the same name that is another's. */
  async deleteMemberList(names: readonly string[]): Promise<void> {
    if ((await this.info())?.config.metadata?.[membersKey] === names.join())
      await this.#manager.streams.delete(this.name);
  }

  /** The stream of another subscription. */
  sibling(subscriptionName: string): EventStream {
    return new EventStream(this.#manager, subscriptionName);
  }

  async applyLimits(info: StreamInfo, limits: StreamLimits): Promise<StreamInfo> {
    const wanted = configOf(limits, info.state.bytes);
    const isSet = Object.entries(wanted).every(
      ([key, value]) => info.config[key as keyof StreamConfig] === value,
    );
    return isSet ? info : this.#manager.streams.update(this.name, wanted);
  }

  /** Leaves alone a stream of the same name that is another's. */
  async delete(subscription: Subscription): Promise<void> {
    const info = await this.info();
    if (info && !isOwnedBy(info, subscription)) return;
    await this.deleteWhoeverOwns();
  }

  async deleteWhoeverOwns(): Promise<void> {
    if (await this.info()) await this.#manager.streams.delete(this.name);
    const bookmarks = bookmarkStreamOf(this.#subscriptionName);
    if (await findStream(this.#manager, bookmarks)) await this.#manager.streams.delete(bookmarks);
  }

  /** Undefined for a message that is gone or is another publisher's. */
  async cursorAt(sequence: number): Promise<Cursor | undefined> {
    const message = await this.#manager.streams.getMessage(this.name, { seq: sequence });
    return parseCursor(message?.header.get(cursorHeader));
  }

  /**
   * The stream is the truth. The checkpoint serves where the stream has nothing newer, which spares reading a
   * long stretch of log that held no change for it. The result is of an earlier step than the checkpoint only
   * if NATS has lost messages that it had confirmed, as it may in a power cut.
   */
  async resumePoint({ state, config }: StreamInfo, checkpoint: Subscription): Promise<Cursor> {
    const last = state.last_seq;
    const hasLost = last < checkpoint.sequence;
    const base = hasLost ? parseCursor(config.metadata?.[ORIGIN_KEY]) : checkpoint;
    if (!base)
      throw new Error(`stream ${this.name} has lost messages, and the metadata that tells its start`);
    const baseSequence = hasLost ? (config.first_seq ?? 1) - 1 : checkpoint.sequence;
    const floor = Math.max(baseSequence, state.first_seq - 1);
    for (let sequence = last; sequence > floor; sequence--) {
      const cursor = await this.cursorAt(sequence);
      if (cursor && (hasLost || cursor.step === checkpoint.step)) return cursor;
      if (last - sequence >= FOREIGN_MESSAGES_MAX) {
        throw new Error(
          `stream ${this.name} ends with over ${FOREIGN_MESSAGES_MAX} messages from another publisher`,
        );
      }
    }
    // Messages that were published after the base, and have since been removed, can only be counted.
    return {
      step: base.step,
      outboxSent: base.outboxSent,
      position: base.position,
      skip: floor - baseSequence,
    };
  }

  async consumers({ id }: Subscription): Promise<StreamConsumer[]> {
    const bookmarks = await listBookmarks(this.#manager, this.#subscriptionName, id);
    const found = bookmarks.map((bookmark): StreamConsumer => ({ ...bookmark, kind: "bookmark" }));
    for await (const { name, config, ack_floor } of this.#manager.consumers.list(this.name)) {
      if (config.durable_name) found.push({ name, sequence: ack_floor.stream_seq, kind: "durable" });
    }
    return found;
  }

  async dropConsumer({ name, kind }: StreamConsumer): Promise<void> {
    if (kind === "bookmark") await deleteBookmark(this.#manager, this.#subscriptionName, name);
    else await this.#manager.consumers.delete(this.name, name);
  }

  /** Removes what every consumer has acknowledged, and tells whether there was any. */
  async makeRoom(subscription: Subscription): Promise<boolean> {
    const sequences = (await this.consumers(subscription)).map(({ sequence }) => sequence);
    const acknowledged = Math.min(...sequences);
    if (sequences.length === 0 || acknowledged === 0) return false;
    return (await this.#manager.streams.purge(this.name, { seq: acknowledged + 1 })).purged > 0;
  }
}

function configOf(
  { bytesMax, ageSecondsMax, whenFull }: StreamLimits,
  bytesHeld: number,
): Partial<StreamConfig> {
  return {
    discard: whenFull === "stall" ? DiscardPolicy.New : DiscardPolicy.Old,
    // JetStream meets a lowered limit by removing messages, whatever the policy.
    max_bytes: bytesMax === 0 ? -1 : Math.max(bytesMax, whenFull === "stall" ? bytesHeld : 0),
    max_age: nanos(ageSecondsMax * 1000),
    duplicate_window: nanos(
      Math.min(ageSecondsMax || Number.POSITIVE_INFINITY, DUPLICATE_WINDOW_SECONDS) * 1000,
    ),
  };
}

export function isOwnedBy({ config }: StreamInfo, { id }: Subscription): boolean {
  return config.metadata?.[ownerKey] === id;
}

export function foreignStreamMessage(stream: EventStream): string {
  return `NATS already has a stream ${stream.name}, which is not this subscription's; use another name or, if no other platform has it, delete it with "inverta cdc unsubscribe --stray"`;
}
