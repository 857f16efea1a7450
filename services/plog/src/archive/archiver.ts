import type { LogId } from "@inverta/catalog";
import { type Logger, sleep, Wakeup } from "@inverta/service";
import { decodeLogBlock, type LogBlockRow, readLogBlocks, readLogPositions, trimLog } from "@inverta/store";
import { gapIn, historyEnded } from "../contiguity.ts";
import { Turns } from "../turns.ts";
import { type Archive, seal } from "./seal.ts";

export interface ArchiverOptions extends Archive {
  readonly log: Logger;
  readonly segmentBytes: number;
  readonly segmentAgeMs: number;
}

/** A busy log wakes the archiver often; this pause makes it fetch many blocks at once. */
const PAUSE_MS = 100;
const QUIET_MS_MIN = 1000;

/** The blocks read for the next segment. They are still in the active log, so losing them costs nothing. */
interface OpenSegment {
  readonly after: number;
  readonly rows: LogBlockRow[];
  bytes: number;
  /** When it must be sealed, by a clock that cannot be set. Undefined while it is empty. */
  dueMs?: number;
}

/** Copies one database's active log to the archive, and trims it. */
export class Archiver {
  readonly wakeup = new Wakeup();
  readonly #options: ArchiverOptions;
  readonly #id: LogId;
  readonly #onTrimmed: () => void;
  readonly #turns = new Turns();
  #open: OpenSegment | undefined;

  constructor(options: ArchiverOptions, id: LogId, onTrimmed: () => void) {
    this.#options = options;
    this.#id = id;
    this.#onTrimmed = onTrimmed;
  }

  get problem(): string {
    return this.#turns.problem;
  }

  async run(signal: AbortSignal): Promise<void> {
    for (;;) {
      const { dueMs } = await this.#takeTurn(false, signal);
      await sleep(PAUSE_MS, signal);
      // Not every append notifies, and the nucleus may die before the flush that would.
      const waitMs =
        dueMs === undefined ? Math.max(this.#options.segmentAgeMs, QUIET_MS_MIN) : dueMs - performance.now();
      await this.wakeup.wait(signal, Math.max(0, waitMs));
    }
  }

  /** Seals all that is in the log now. Returns the archived position. */
  async switchLog(signal: AbortSignal): Promise<number> {
    try {
      return (await this.#takeTurn(true, signal)).after;
    } finally {
      this.wakeup.notify();
    }
  }

  #takeTurn(sealAll: boolean, signal: AbortSignal): Promise<OpenSegment> {
    return this.#turns.take(() => this.#catchUp(sealAll, signal), signal);
  }

  async #catchUp(sealAll: boolean, signal: AbortSignal): Promise<OpenSegment> {
    const { catalog, log, segmentBytes } = this.#options;
    const { database } = this.#id;
    const positions = await readLogPositions(catalog.sql, this.#id);
    if (!positions) throw historyEnded(this.#id);
    let open = this.#open ?? emptyAfter(await catalog.segments.archivedPosition(this.#id));
    // After a failure the outcome is unknown, so the next round asks the catalog where the archive ends.
    this.#open = undefined;
    if (positions.trimmed < Math.min(open.after, positions.flushed)) {
      await trimLog(catalog.sql, this.#id, open.after);
      this.#onTrimmed();
    }
    for (;;) {
      signal.throwIfAborted();
      await this.#fill(open, positions.end);
      const due = open.dueMs !== undefined && (sealAll || open.dueMs <= performance.now());
      if (!due && open.bytes < segmentBytes) break;
      const { name, lastPosition } = await seal(this.#options, this.#id, open.after, open.rows);
      log.debug({ database, segment: name, lastPosition }, "sealed a segment");
      await trimLog(catalog.sql, this.#id, lastPosition);
      this.#onTrimmed();
      open = emptyAfter(lastPosition);
    }
    this.#open = open;
    return open;
  }

  async #fill(open: OpenSegment, end: number): Promise<void> {
    const { catalog, segmentBytes, segmentAgeMs } = this.#options;
    const { database } = this.#id;
    while (open.bytes < segmentBytes) {
      const position = open.rows.at(-1)?.lastPosition ?? open.after;
      if (position >= end) return;
      const rows = await readLogBlocks(catalog.sql, this.#id, position, segmentBytes - open.bytes);
      const [first] = rows;
      if (first?.firstPosition !== position + 1) {
        throw gapIn(`the active log of database ${database}`, position + 1);
      }
      // Age counts from the commit, so that restarts do not put sealing off.
      open.dueMs ??= performance.now() + segmentAgeMs - Math.max(0, Date.now() - commitTimeMsOf(first));
      open.rows.push(...rows);
      for (const { block } of rows) open.bytes += block.length;
    }
  }
}

function emptyAfter(after: number): OpenSegment {
  return { after, rows: [], bytes: 0 };
}

function commitTimeMsOf({ block }: LogBlockRow): number {
  return Number((decodeLogBlock(block)[0]?.timeMicros ?? 0n) / 1000n);
}
