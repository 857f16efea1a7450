import { setImmediate } from "node:timers/promises";
import type { LogEntry } from "@inverta/api/plog/v1/log_entry";
import { decodeLogBlock, type LogBlockRow } from "@inverta/store";
import { checkContiguous } from "../contiguity.ts";

/** What a segment's header and the catalog say about its entries. */
export interface Outline {
  firstPosition: bigint;
  lastPosition: bigint;
  firstTimeMicros: bigint;
  lastTimeMicros: bigint;
  /** The clock may have been set back between two runs of the nucleus. */
  latestTimeMicros: bigint;
  files: Set<number>;
  /** Notes, file events, and the transactions that have chunks or a trace. */
  notable: LogEntry[];
}

/** Readers of the log wait for no more than this to be decoded. */
const TURN_BYTES = 64 * 1024;

/** Goes block by block, since a segment's entries all at once would cost a long pause, and then a collection. */
export async function outlineOf(
  rows: readonly LogBlockRow[],
  after: number,
  source: string,
): Promise<Outline> {
  const outline: Outline = {
    firstPosition: BigInt(after + 1),
    lastPosition: BigInt(after),
    firstTimeMicros: 0n,
    lastTimeMicros: 0n,
    latestTimeMicros: 0n,
    files: new Set(),
    notable: [],
  };
  let bytes = 0;
  for (const { block, lastPosition } of rows) {
    const entries = decodeLogBlock(block);
    checkContiguous(entries, Number(outline.lastPosition) + 1, lastPosition, source);
    for (const entry of entries) add(outline, entry);
    bytes += block.length;
    if (bytes < TURN_BYTES) continue;
    await setImmediate();
    bytes = 0;
  }
  return outline;
}

function add(outline: Outline, entry: LogEntry): void {
  const { position, timeMicros, content, traceparent } = entry;
  if (position === outline.firstPosition) outline.firstTimeMicros = timeMicros;
  outline.lastPosition = position;
  outline.lastTimeMicros = timeMicros;
  if (timeMicros > outline.latestTimeMicros) outline.latestTimeMicros = timeMicros;
  if (content.case === "transaction") for (const { file } of content.value.changes) outline.files.add(file);
  if (content.case === "preparation" || content.case === "preparedBackout") return;
  if (content.case !== "transaction" || content.value.chunks.length > 0 || traceparent)
    outline.notable.push(entry);
}
