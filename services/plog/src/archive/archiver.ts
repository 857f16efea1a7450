import { ConnectError } from "@connectrpc/connect";
import type { LogId } from "@inverta/catalog";
import { type Logger, messageOf, sleep, Wakeup } from "@inverta/service";
import { decodeLogBlock, type LogBlockRow, readLogBlocks, readLogPositions, trimLog } from "@inverta/store";
import { gapIn } from "../contiguity.ts";
import { type Archive, seal } from "./seal.ts";

export interface ArchiverOptions extends Archive {
  readonly log: Logger;
  readonly segmentBytes: number;
  readonly segmentAgeMs: number;
}

/** A busy log wakes the archiver for every commit; this pause makes it fetch many at once. */
const PAUSE_MS = 100;

/** The blocks read for the next segment. They are still in the active log, so losing them costs nothing. */
interface OpenSegment {
  readonly after: number;
  readonly rows: LogBlockRow[];
  bytes: number;
  /** When it must be sealed, in milliseconds since 1970. Undefined while it is empty. */
  dueMs?: number;
}

/** Copies one database's active log to the archive, and trims it. */
export class Archiver {
  readonly wakeup = new Wakeup();
  /** Why the last round failed. */
  problem = "";
  readonly #options: ArchiverOptions;
  readonly #id: LogId;
  #open: OpenSegment | undefined;
  #turn: Promise<unknown> = Promise.resolve();

  constructor(options: ArchiverOptions, id: LogId) {
    this.#options = options;
    this.#id = id;
  }

  async run(signal: AbortSignal): Promise<void> {
    for (;;) {
      const { dueMs } = await this.#takeTurn(false, signal);
      await sleep(PAUSE_MS, signal);
      await this.wakeup.wait(signal, dueMs === undefined ? undefined : Math.max(0, dueMs - Date.now()));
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
    const turn = this.#turn.then(() => this.#catchUp(sealAll, signal));
    this.#turn = turn.then(
      () => {
        this.problem = "";
      },
      (error: unknown) => {
        // The outcome is unknown, so the next round asks the catalog where the archive ends.
        this.#open = undefined;
        if (signal.aborted) return;
        this.problem = error instanceof ConnectError ? error.rawMessage : messageOf(error);
      },
    );
    return turn;
  }

  async #catchUp(sealAll: boolean, signal: AbortSignal): Promise<OpenSegment> {
    const { catalog, log, segmentBytes } = this.#options;
    const { database } = this.#id;
    const positions = await readLogPositions(catalog.sql, database);
    if (!positions) throw new Error(`database ${database} does not exist`);
    let open = this.#open ?? emptyAfter((await catalog.segments.newest(this.#id))?.lastPosition ?? 0);
    if (positions.trimmed < Math.min(open.after, positions.flushed)) {
      await trimLog(catalog.sql, database, open.after);
    }
    for (;;) {
      signal.throwIfAborted();
      await this.#fill(open, positions.end);
      const due = open.dueMs !== undefined && (sealAll || open.dueMs <= Date.now());
      if (!due && open.bytes < segmentBytes) break;
      const { name, lastPosition } = await seal(this.#options, this.#id, open.after, open.rows);
      log.debug({ database, segment: name, lastPosition }, "sealed a segment");
      await trimLog(catalog.sql, database, lastPosition);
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
      const rows = await readLogBlocks(catalog.sql, database, position, segmentBytes - open.bytes);
      const [first] = rows;
      if (first?.firstPosition !== position + 1) {
        throw gapIn(`the active log of database ${database}`, position + 1);
      }
      // Age counts from the commit, so that restarts do not put sealing off.
      open.dueMs ??= Math.min(Date.now(), commitTimeMsOf(first)) + segmentAgeMs;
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
