import type { LogEntry, RecordChange, Transaction } from "@inverta/api/plog/v1/log_entry";
import type { LogId } from "@inverta/catalog";
import { toByteString } from "@inverta/encoding";
import { imageFdtVersion, type JsonRecord, recordToJson } from "@inverta/record";
import type { Definitions } from "@inverta/store";

/** The JSON form of inverta.cdc.v1.ChangeEvent, where each field is described. */
export interface ChangeEventJson {
  op: "c" | "u" | "d";
  before: JsonRecord | null;
  after: JsonRecord | null;
  source: {
    db: number;
    file: number;
    isn: number;
    position: string;
    index: number;
    history: string;
    fdtVersion: number;
    commitTime: string;
    user: string | null;
    session: string;
  };
  transaction: { id: string; place: number; count: number };
  traceparent: string | null;
}

/** A change with all that surrounds it in the log, before any encoding. */
export interface SelectedChange {
  entry: LogEntry;
  transaction: Transaction;
  change: RecordChange;
  /** Among all of the transaction's changes, from 0. */
  index: number;
  /** Among the selected ones, from 1. */
  place: number;
  count: number;
}

/** An entry's changes to some files. An event of a file as a whole has none, nor has a note. */
export function* selectChanges(entry: LogEntry, files: ReadonlySet<number>): Generator<SelectedChange> {
  const { content } = entry;
  if (content.case === "fileEvent" || content.case === "userNote") return;
  if (content.case !== "transaction") {
    throw new Error(`log entry ${entry.position} is of a kind written by a newer Inverta`);
  }
  const transaction = content.value;
  const count = transaction.changes.filter(({ file }) => files.has(file)).length;
  let place = 0;
  for (const [index, change] of transaction.changes.entries()) {
    if (files.has(change.file)) yield { entry, transaction, change, index, place: ++place, count };
  }
}

export async function changeEventJson(
  { database, history }: LogId,
  definitions: Definitions,
  { entry, transaction, change, index, place, count }: SelectedChange,
  traceparent: string | undefined,
): Promise<ChangeEventJson> {
  const before = await decodeImage(definitions, change, change.before);
  const after = await decodeImage(definitions, change, change.after);
  const latest = after ?? before;
  if (!latest) throw new Error(`change ${index} of log entry ${entry.position} has no image`);
  return {
    op: before && after ? "u" : after ? "c" : "d",
    before: before?.record ?? null,
    after: after?.record ?? null,
    source: {
      db: database,
      file: change.file,
      isn: Number(change.isn),
      position: String(entry.position),
      index,
      history,
      fdtVersion: latest.version,
      commitTime: isoTime(entry.timeMicros),
      user: transaction.userId || null,
      session: transaction.session,
    },
    transaction: { id: `${history}:${entry.position}`, place, count },
    traceparent: traceparent ?? null,
  };
}

async function decodeImage(
  definitions: Definitions,
  { file, isn }: RecordChange,
  bytes: Uint8Array,
): Promise<{ record: JsonRecord; version: number } | undefined> {
  if (bytes.length === 0) return undefined;
  const image = toByteString(bytes);
  const { layout, naming, version } = await definitions.get(file, imageFdtVersion(image));
  return { record: { ISN: Number(isn), ...recordToJson(layout, layout.decompress(image), naming) }, version };
}

function isoTime(micros: bigint): string {
  const millisecondTime = new Date(Number(micros / 1000n)).toISOString();
  return `${millisecondTime.slice(0, -1)}${String(micros % 1000n).padStart(3, "0")}Z`;
}
