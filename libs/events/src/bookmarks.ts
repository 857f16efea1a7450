// A consumer's place is the last message on its subject, in a small stream beside the subscription's. A durable
// JetStream consumer would not do: after a crash it delivers newer messages before the unacknowledged ones.
import { randomUUID } from "node:crypto";
import { DiscardPolicy, type JetStreamManager, StorageType } from "@nats-io/jetstream";
import { bookmarkStreamOf, bookmarkSubjectOf } from "./names.ts";
import { findStream } from "./read-stream.ts";

const CONSUMERS_MAX = 10_000;
const MARK_BYTES_MAX = 1024;

interface Mark {
  /** The subscription's ID. */
  owner: string | undefined;
  /** The last sequence that was acknowledged. */
  sequence: number;
  /** The run of the program that wrote it. */
  run: string;
}

/** Another run has claimed the bookmark, or it was dropped. */
export class BookmarkTakenError extends Error {
  override readonly name = "BookmarkTakenError";
}

/** cdc does this, since a reader with a token may create no stream. The limits keep readers from filling a disk. */
export async function ensureBookmarkStream(
  manager: JetStreamManager,
  subscription: string,
  replicas = 1,
): Promise<void> {
  const name = bookmarkStreamOf(subscription);
  if (await findStream(manager, name)) return;
  await manager.streams.add({
    name,
    subjects: [bookmarkSubjectOf(subscription, "*")],
    storage: StorageType.File,
    num_replicas: replicas,
    max_msgs_per_subject: 1,
    max_msgs: CONSUMERS_MAX,
    max_msg_size: MARK_BYTES_MAX,
    discard: DiscardPolicy.New,
  });
}

async function readMark(
  manager: JetStreamManager,
  subscription: string,
  consumer: string,
): Promise<(Mark & { revision: number }) | undefined> {
  const message = await manager.streams.getMessage(bookmarkStreamOf(subscription), {
    last_by_subj: bookmarkSubjectOf(subscription, consumer),
  });
  return message ? { ...message.json<Mark>(), revision: message.seq } : undefined;
}

/** One run's hold on a consumer's place. Each write states the one it follows, so only the latest run can write. */
export class Bookmark {
  readonly #manager: JetStreamManager;
  readonly #subscription: string;
  readonly #consumer: string;
  readonly #owner: string | undefined;
  readonly #run = randomUUID();
  #revision = 0;

  constructor(manager: JetStreamManager, subscription: string, consumer: string, owner: string | undefined) {
    this.#manager = manager;
    this.#subscription = subscription;
    this.#consumer = consumer;
    this.#owner = owner;
  }

  /** Returns the last sequence acknowledged. A new consumer starts after `initial`. */
  async claim(initial: number): Promise<number> {
    await ensureBookmarkStream(this.#manager, this.#subscription);
    const mark = await readMark(this.#manager, this.#subscription, this.#consumer);
    const sequence = mark && mark.owner === this.#owner ? mark.sequence : initial;
    await this.#write(sequence, mark?.revision ?? 0);
    return sequence;
  }

  /** Can be called again after a failure. */
  async move(sequence: number): Promise<void> {
    try {
      await this.#write(sequence, this.#revision);
    } catch (error) {
      const exists = await findStream(this.#manager, bookmarkStreamOf(this.#subscription));
      const mark = exists && (await readMark(this.#manager, this.#subscription, this.#consumer));
      if (mark?.run !== this.#run) {
        throw new BookmarkTakenError(
          `consumer ${this.#consumer} of subscription ${this.#subscription} ${mark ? "now runs elsewhere" : "was dropped"}`,
        );
      }
      this.#revision = mark.revision;
      if (mark.sequence !== sequence) throw error;
    }
  }

  async #write(sequence: number, lastSubjectSequence: number): Promise<void> {
    const mark: Mark = { owner: this.#owner, sequence, run: this.#run };
    const { seq } = await this.#manager
      .jetstream()
      .publish(bookmarkSubjectOf(this.#subscription, this.#consumer), JSON.stringify(mark), {
        expect: { lastSubjectSequence },
      });
    this.#revision = seq;
  }
}

export async function listBookmarks(
  manager: JetStreamManager,
  subscription: string,
  owner: string,
): Promise<{ name: string; sequence: number }[]> {
  const stream = bookmarkStreamOf(subscription);
  if (!(await findStream(manager, stream))) return [];
  const { state } = await manager.streams.info(stream, {
    subjects_filter: bookmarkSubjectOf(subscription, "*"),
  });
  const found = [];
  for (const subject of Object.keys(state.subjects ?? {})) {
    const name = subject.slice(bookmarkSubjectOf(subscription, "").length);
    const mark = await readMark(manager, subscription, name);
    if (mark?.owner === owner) found.push({ name, sequence: mark.sequence });
  }
  return found;
}

export async function deleteBookmark(
  manager: JetStreamManager,
  subscription: string,
  consumer: string,
): Promise<void> {
  await manager.streams.purge(bookmarkStreamOf(subscription), {
    filter: bookmarkSubjectOf(subscription, consumer),
  });
}
