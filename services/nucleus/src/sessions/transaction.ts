import type { ByteString } from "@inverta/encoding";
import type { OpenFile } from "../files/open-file.ts";
import { Holder } from "../holds/hold-queue.ts";
import type { Reservations } from "../holds/unique-values.ts";
import type { Change } from "../pool/buffer-pool.ts";
import type { Session } from "./session.ts";

/** One update command's work, with what is needed to log it or undo it. */
export interface Step {
  file: OpenFile;
  before: ByteString;
  change: Change;
  replaced: Change | undefined;
}

/** A session's work since its last ET or BT. */
export class Transaction {
  readonly holder: Holder;
  readonly reservations: Reservations = new Set();
  /** The large objects that it made. Those that do not reach the log are deleted when it ends. */
  readonly newObjects = new Set<string>();
  steps: Step[] = [];
  /** The number of steps at each savepoint. Savepoint IDs count from 1. */
  savepoints: number[] = [];
  /** About the size of its log entry. */
  bytes = 0;
  /** What its client's share has been charged for it. */
  chargedBytes = 0;
  /** The last sampled call that changed something, which a commit continues if it has no trace of its own. */
  traceparent: string | undefined;
  /** Runs from the first hold. */
  timer: NodeJS.Timeout | undefined;
  /** When the timer was set, as a reading of `performance.now()`. */
  startedMs = 0;

  constructor(session: Session) {
    this.holder = new Holder(session);
  }

  get isOpen(): boolean {
    return this.holder.claims.size > 0;
  }
}
