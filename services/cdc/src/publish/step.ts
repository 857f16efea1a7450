// A step is whatever the log alone does not decide: a user's request, or a chunk of an initial state. It is
// stored together with a checkpoint and with the messages that it makes, before the first of them is sent.
// So the messages after any checkpoint are fixed, and resuming needs only to know how many the stream has.
import { isDeepStrictEqual } from "node:util";
import type {
  InitialState,
  IsnRange,
  Subscription,
  SubscriptionDefinition,
  SubscriptionRequest,
} from "@inverta/catalog";
import type { NoticeJson } from "@inverta/events";
import { isnMax } from "@inverta/record";
import { isoTime } from "../events/draft.ts";
import type { Chunk, ChunkRecords } from "../initial-state/chunk.ts";

/** Beyond the index of any change, so that position and index rise through a chunk too. */
const FIRST_INDEX = 1_000_000_000;

export interface Outbox {
  firstIndex: number;
  time: string;
  /** Its records come before the notices. */
  chunk?: ChunkRecords;
  notices: NoticeJson[];
}

type NoticeDetails = Omit<NoticeJson, "notice" | "db" | "history" | "position" | "time">;

export function wholeFile(file: number): IsnRange {
  return { file, fromIsn: 1, toIsn: isnMax };
}

export class Step {
  readonly #next: Subscription;
  readonly #outbox: Outbox;

  /** The subscription's checkpoint must be the end of its stream. */
  constructor(subscription: Subscription) {
    this.#next = { ...subscription };
    const time = isoTime(BigInt(Date.now()) * 1000n);
    this.#outbox = { firstIndex: FIRST_INDEX + subscription.stepMessages, time, notices: [] };
  }

  result(): { next: Subscription; outbox: Outbox } {
    const { step, stepMessages } = this.#next;
    const made = this.#outbox.notices.length + (this.#outbox.chunk?.records.length ?? 0);
    const next = { ...this.#next, step: step + 1, outboxSent: false, stepMessages: stepMessages + made };
    return { next, outbox: this.#outbox };
  }

  /** Does the first of the subscription's requests. */
  grant(request: SubscriptionRequest): this {
    this.#next.requests = this.#next.requests.slice(1);
    if (request.kind === "change") this.#change(request.definition);
    else if (request.kind === "replay" && request.position > this.#next.position)
      this.#skipTo(request.position);
    else if (request.kind === "replay") this.#replay(request.position, "request");
    else for (const range of request.ranges) this.#startInitialState(range, "request");
    return this;
  }

  /** For when NATS has lost the messages of a step, which cannot be made again. */
  recover(position: number, warning: string): this {
    this.#next.warning = warning;
    this.#replay(position, "messages-lost");
    for (const file of this.#next.files) this.resend(file, "messages-lost");
    return this;
  }

  /** Starts a file's initial states again, since what they have sent no longer makes a whole copy. */
  resend(file: number, cause: string): this {
    const ranges = rangesToResend(this.#next, file);
    this.#cutShort(({ file: other }) => other === file, "restarted");
    for (const range of ranges) this.#startInitialState(range, cause);
    return this;
  }

  /** For the first of the initial states. */
  addChunk({ records, progress, isLast }: Chunk): this {
    const rest = this.#next.initialStates.slice(1);
    this.#next.initialStates = isLast ? rest : [progress, ...rest];
    this.#outbox.chunk = records;
    if (isLast) this.#ended(progress);
    return this;
  }

  #change({ files, selections, encoding }: SubscriptionDefinition): void {
    const old = { ...this.#next };
    Object.assign(this.#next, { files, selections, encoding });
    this.#notice("subscription-changed", { files });
    this.#cutShort(({ file }) => !files.includes(file), "file-removed");
    for (const file of files) {
      if (!old.files.includes(file) || !isDeepStrictEqual(old.selections[file], selections[file]))
        this.resend(file, "subscription-changed");
    }
  }

  /** Consumers miss whatever lies in between, so their copies are no longer whole. */
  #skipTo(position: number): void {
    const { position: reached, files } = this.#next;
    this.#next.warning = `at ${this.#outbox.time} a replay skipped the changes at positions ${reached + 1} to ${position}`;
    this.#replay(position, "skipped");
    for (const file of files) this.resend(file, "skipped");
  }

  #replay(position: number, cause: string): void {
    const { replay, sequence } = this.#next;
    this.#next.position = position;
    this.#next.replay = {
      number: (replay?.number ?? 0) + 1,
      sequence: sequence + 1,
      position: Math.min(position, replay?.position ?? position),
    };
    this.#notice("replay", { cause });
  }

  #startInitialState({ file, fromIsn, toIsn }: IsnRange, cause: string): void {
    this.#cutShort((old) => old.file === file && old.fromIsn >= fromIsn && old.toIsn <= toIsn, "restarted");
    const started = { file, fromIsn, toIsn, nextIsn: fromIsn, records: 0 };
    this.#next.initialStates = [...this.#next.initialStates, started];
    this.#notice("initial-state-started", { file, fromIsn, toIsn, cause });
  }

  #cutShort(isOver: (state: InitialState) => boolean, cause: string): void {
    for (const state of this.#next.initialStates.filter(isOver)) this.#ended(state, cause);
    this.#next.initialStates = this.#next.initialStates.filter((state) => !isOver(state));
  }

  #ended({ file, fromIsn, toIsn, records }: InitialState, cause?: string): void {
    this.#notice("initial-state-ended", { file, fromIsn, toIsn, records, ...(cause && { cause }) });
  }

  #notice(notice: NoticeJson["notice"], details: NoticeDetails): void {
    const { database: db, history, position } = this.#next;
    const { time, notices } = this.#outbox;
    notices.push({ notice, db, history, position: String(position), time, ...details });
  }
}

export function rangesToResend({ keepsCopies, initialStates }: Subscription, file: number): IsnRange[] {
  return keepsCopies ? [wholeFile(file)] : initialStates.filter((state) => state.file === file);
}
