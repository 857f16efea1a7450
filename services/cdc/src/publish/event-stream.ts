import type { Subscription } from "@inverta/catalog";
import {
  DiscardPolicy,
  JetStreamApiCodes,
  JetStreamApiError,
  type JetStreamManager,
  jetstreamManager,
  StorageType,
  type StreamInfo,
} from "@nats-io/jetstream";
import type { NatsConnection } from "@nats-io/transport-node";
import { allSubjectsOf, type ChangeId, parseMessageId, streamNameOf } from "../events/names.ts";

const OWNER_KEY = "inverta.subscription";
const ORIGIN_KEY = "inverta.after-position";
const FOREIGN_MESSAGES_MAX = 1000;

/** Every change up to `position` was in the stream when its last sequence was `sequence`. */
export interface Checkpoint {
  readonly position: number;
  readonly sequence: number;
}

/** Where publishing goes on. */
export interface ResumePoint {
  /** Read the log after this position. */
  readonly afterPosition: number;
  /** The stream ends with this change, which may lie in the middle of its transaction. */
  readonly lastChange?: ChangeId;
  /** This many changes were published after that position, and have since been removed from the stream. */
  readonly removedCount: number;
  readonly lastSequence: number;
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
  async info(): Promise<StreamInfo | undefined> {
    try {
      return await this.#manager.streams.info(this.name);
    } catch (error) {
      if (error instanceof JetStreamApiError && error.code === JetStreamApiCodes.StreamNotFound)
        return undefined;
      throw error;
    }
  }

  /** Sequences go on from the checkpoint, so that one never stands for two changes. */
  create({ id }: Subscription, { position, sequence }: Checkpoint): Promise<StreamInfo> {
    return this.#manager.streams.add({
      name: this.name,
      subjects: [allSubjectsOf(this.#subscriptionName)],
      storage: StorageType.File,
      // A full stream stops its subscription, instead of dropping events that nobody has read.
      discard: DiscardPolicy.New,
      first_seq: sequence + 1,
      metadata: { [OWNER_KEY]: id, [ORIGIN_KEY]: String(position) },
    });
  }

  /** Leaves alone a stream of the same name that is another's. */
  async delete(subscription: Subscription): Promise<void> {
    const info = await this.info();
    if (info && isOwnedBy(info, subscription)) await this.#manager.streams.delete(this.name);
  }

  /**
   * The stream is the truth. The checkpoint serves where the stream has nothing newer, which spares reading a
   * long stretch of log that held no change for it.
   */
  async resumePoint(
    { state, config }: StreamInfo,
    checkpoint: Checkpoint,
    history: string,
  ): Promise<ResumePoint> {
    const lastSequence = state.last_seq;
    const origin = { position: Number(config.metadata?.[ORIGIN_KEY]), sequence: (config.first_seq ?? 1) - 1 };
    // After a power cut NATS may lack messages that it had confirmed, and the checkpoint is then too far on.
    const base = lastSequence >= checkpoint.sequence ? checkpoint : origin;
    const floor = Math.max(base.sequence, state.first_seq - 1);
    for (let sequence = lastSequence; sequence > floor; sequence--) {
      const message = await this.#manager.streams.getMessage(this.name, { seq: sequence });
      const lastChange = parseMessageId(message?.header.get("Nats-Msg-Id") ?? "");
      if (lastChange?.history === history) {
        return { afterPosition: lastChange.position - 1, lastChange, removedCount: 0, lastSequence };
      }
      if (lastSequence - sequence >= FOREIGN_MESSAGES_MAX) {
        throw new Error(
          `stream ${this.name} ends with over ${FOREIGN_MESSAGES_MAX} messages from another publisher`,
        );
      }
    }
    return { afterPosition: base.position, removedCount: floor - base.sequence, lastSequence };
  }
}

export function isOwnedBy({ config }: StreamInfo, { id }: Subscription): boolean {
  return config.metadata?.[OWNER_KEY] === id;
}

export function foreignStreamMessage(stream: EventStream): string {
  return `NATS already has a stream ${stream.name}, which is not this subscription's; delete it, or use another name`;
}
