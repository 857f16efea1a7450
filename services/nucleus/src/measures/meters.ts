import type { ReadPosition } from "../sessions/command-ids.ts";
import { Gauge } from "./gauge.ts";

/** The counters and gauges that the parts of a nucleus keep as they work. NucleusStatistics says what each means. */
export class Meters {
  readonly startTimeMs = Date.now();
  userCommands = 0;
  systemCommands = 0;
  throwbacks = 0;
  associatorReads = 0;
  associatorWrites = 0;
  dataReads = 0;
  dataWrites = 0;
  workReads = 0;
  workWrites = 0;
  logicalReads = 0;
  cacheHits = 0;
  cacheMisses = 0;
  bufferFlushes = 0;
  bufferWaits = 0;
  formatTranslations = 0;
  formatOverwrites = 0;
  readonly commandQueue = new Gauge();
  readonly holdQueue = new Gauge();
  readonly userQueue = new Gauge();
  readonly isnLists = new Gauge();
  readonly readSequences = new Gauge();
  readonly formatPool = new Gauge();
  readonly recordCache = new Gauge();
  readonly unflushedLog = new Gauge();
  readonly connections = new Gauge();
  /** Their read-ahead changes at any step, so its size is summed only when asked for. */
  readonly positions = new Set<ReadPosition>();
  /** The highest thread so far. */
  threads = 0;
  #busyThreads = new Uint8Array(64);
  #lowestFree = 0;

  /** Counts a query of a reading call while it is in flight. */
  query<Result>(query: Promise<Result>): Promise<Result> {
    this.connections.add(1);
    query.then(this.#queryEnded, this.#queryEnded);
    return query;
  }

  /** The lowest number, from 1, that no running call has. */
  takeThread(): number {
    let index = this.#lowestFree;
    while (this.#busyThreads[index]) index++;
    if (index === this.#busyThreads.length) this.#busyThreads = new Uint8Array(2 * index).fill(1, 0, index);
    this.#busyThreads[index] = 1;
    this.#lowestFree = index + 1;
    this.threads = Math.max(this.threads, index + 1);
    return index + 1;
  }

  freeThread(thread: number): void {
    this.#busyThreads[thread - 1] = 0;
    this.#lowestFree = Math.min(this.#lowestFree, thread - 1);
  }

  readonly #queryEnded = (): void => this.connections.add(-1);
}
