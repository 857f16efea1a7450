import { create } from "@bufbuild/protobuf";
import { type LogEntry, TransactionSchema } from "@inverta/api/plog/v1/log_entry";
import type { ReadLogRequest, ReadLogResponse } from "@inverta/api/plog/v1/plog";
import { endSpan, startSpan, traceparentOf } from "@inverta/service";
import type { Followers } from "./followers.ts";
import type { LogSource } from "./log-source.ts";
import { rangeOf } from "./range.ts";

const MESSAGE_BYTES = 1024 * 1024;
/** Generous allowances for all but the images, so that sizes need not be measured by encoding. */
const ENTRY_OVERHEAD_BYTES = 200;
const CHANGE_OVERHEAD_BYTES = 32;

export async function* readLog(
  source: LogSource,
  followers: Followers,
  request: ReadLogRequest,
  signal: AbortSignal,
): AsyncGenerator<Omit<ReadLogResponse, "$typeName">> {
  const { database, history } = source.id;
  // Before the first look at the log's end, so that no append goes unnoticed.
  using follower = request.follow ? followers.add(source.id) : undefined;
  let { after: position, until, end } = await rangeOf(source, request);
  yield { entries: [], history, position: BigInt(position), endPosition: BigInt(end) };
  const files = new Set(request.files);
  while (position < until) {
    if (follower && position >= end) {
      if (follower.tail.end <= position) await follower.appended.wait(signal);
      end = follower.tail.end > position ? follower.tail.end : await source.endPosition();
      continue;
    }
    const startTime = Date.now();
    const next = follower?.tail.entriesAfter(position) ?? (await source.entriesAfter(position));
    for (const batch of batchesOf(next.filter((entry) => entry.position <= until))) {
      position += batch.length;
      end = Math.max(end, position);
      const entries =
        files.size === 0 ? batch.map(withoutPreparedWork) : batch.filter((entry) => concerns(entry, files));
      if (request.continueTraces) for (const entry of entries) continueTrace(entry, database, startTime);
      yield { entries, history, position: BigInt(position), endPosition: BigInt(end) };
    }
  }
}

/** A large entry goes alone, so no message is much larger than the largest entry. */
function* batchesOf(entries: LogEntry[]): Generator<LogEntry[]> {
  let batch: LogEntry[] = [];
  let bytes = 0;
  for (const entry of entries) {
    const entryBytes = estimateBytes(entry);
    if (batch.length > 0 && bytes + entryBytes > MESSAGE_BYTES) {
      yield batch;
      batch = [];
      bytes = 0;
    }
    batch.push(entry);
    bytes += entryBytes;
  }
  yield batch;
}

function estimateBytes({ content }: LogEntry): number {
  if (content.case === "userNote") return ENTRY_OVERHEAD_BYTES + content.value.data.length;
  if (content.case === "preparation" || content.case === "preparedBackout") return ENTRY_OVERHEAD_BYTES;
  if (content.case !== "transaction") {
    const { fdt = "", ddm = "" } = content.value?.definition ?? {};
    return ENTRY_OVERHEAD_BYTES + fdt.length + ddm.length;
  }
  return content.value.changes.reduce(
    (bytes, { before, after }) => bytes + before.length + after.length + CHANGE_OVERHEAD_BYTES,
    ENTRY_OVERHEAD_BYTES + (content.value.etData?.length ?? 0),
  );
}

function concerns({ content }: LogEntry, files: ReadonlySet<number>): boolean {
  if (content.case === "transaction") return content.value.changes.some(({ file }) => files.has(file));
  if (content.case === "userNote") return files.has(content.value.file);
  if (content.case === "preparation" || content.case === "preparedBackout") return false;
  // An entry of an unknown kind may concern any file, so the reader must see it.
  const file = content.value?.definition?.file;
  return file === undefined || files.has(file);
}

/** It may never commit, so no reader gets it. The entry stays, since positions have no gaps. */
function withoutPreparedWork(entry: LogEntry): LogEntry {
  if (entry.content.case !== "preparation") return entry;
  const { value } = entry.content;
  const { session, userId, sequence } = value.transaction ?? {};
  const transaction = create(TransactionSchema, { session, userId, sequence });
  return { ...entry, content: { case: "preparation", value: { ...value, transaction, holds: [] } } };
}

function continueTrace(entry: LogEntry, database: number, startTime: number): void {
  if (!entry.traceparent) return;
  const attributes = { "inverta.database": database, "inverta.log.position": Number(entry.position) };
  const span = startSpan("read log entry", { parent: entry.traceparent, attributes, startTime });
  entry.traceparent = traceparentOf(span) ?? entry.traceparent;
  endSpan(span);
}
