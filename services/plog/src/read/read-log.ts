import type { MessageInitShape } from "@bufbuild/protobuf";
import { Code, ConnectError } from "@connectrpc/connect";
import type { LogEntry } from "@inverta/api/plog/v1/log_entry";
import type { ReadLogRequest, ReadLogResponseSchema } from "@inverta/api/plog/v1/plog";
import { endSpan, startSpan, traceparentOf } from "@inverta/service";
import type { Followers } from "./followers.ts";
import type { LogSource } from "./log-source.ts";

const MESSAGE_BYTES = 1024 * 1024;
/** Generous allowances for all but the images, so that sizes need not be measured by encoding. */
const ENTRY_OVERHEAD_BYTES = 200;
const CHANGE_OVERHEAD_BYTES = 32;

export async function* readLog(
  source: LogSource,
  followers: Followers,
  request: ReadLogRequest,
  signal: AbortSignal,
): AsyncGenerator<MessageInitShape<typeof ReadLogResponseSchema>> {
  const { database, history } = source.id;
  // Before the first look at the log's end, so that no append goes unnoticed.
  const appended = followers.add(database);
  try {
    let { position, until, end } = await rangeOf(source, request);
    yield { history, position: BigInt(position), endPosition: BigInt(end) };
    const files = new Set(request.files);
    while (position < until) {
      if (position >= end) {
        await appended.wait(signal);
        ({ end } = await source.positions());
        continue;
      }
      const startTime = Date.now();
      const read = (await source.entriesAfter(position)).filter((entry) => entry.position <= until);
      for (const batch of batchesOf(read)) {
        position += batch.length;
        end = Math.max(end, position);
        const entries = files.size === 0 ? batch : batch.filter((entry) => concerns(entry, files));
        if (request.continueTraces) for (const entry of entries) continueTrace(entry, database, startTime);
        yield { entries, history, position: BigInt(position), endPosition: BigInt(end) };
      }
    }
  } finally {
    followers.remove(appended);
  }
}

async function rangeOf(
  source: LogSource,
  { history, afterPosition, untilPosition, follow }: ReadLogRequest,
): Promise<{ position: number; until: number; end: number }> {
  const { id } = source;
  if (history && history !== id.history) {
    throw new ConnectError(
      `the positions asked for belong to another history; that of database ${id.database} is ${id.history}`,
      Code.FailedPrecondition,
    );
  }
  const position = Number(afterPosition ?? (await source.oldestPosition()) - 1);
  const { end } = await source.positions();
  for (const asked of follow ? [afterPosition] : [afterPosition, untilPosition]) {
    if (asked === undefined || asked <= end) continue;
    throw new ConnectError(
      `position ${asked} is past the end of the log of database ${id.database}, which is ${end}`,
      Code.FailedPrecondition,
    );
  }
  const until = Number(untilPosition ?? (follow ? Number.POSITIVE_INFINITY : end));
  if (until < position) {
    throw afterPosition === undefined
      ? new ConnectError(`position ${until} is gone; the log starts at ${position + 1}`, Code.OutOfRange)
      : new ConnectError(`the end, ${until}, lies before the start, ${position}`, Code.InvalidArgument);
  }
  return { position, until, end };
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
  // An entry of an unknown kind may concern any file, so the reader must see it.
  const file = content.value?.definition?.file;
  return file === undefined || files.has(file);
}

function continueTrace(entry: LogEntry, database: number, startTime: number): void {
  if (!entry.traceparent) return;
  const attributes = { "inverta.database": database, "inverta.log.position": Number(entry.position) };
  const span = startSpan("read log entry", { parent: entry.traceparent, attributes, startTime });
  entry.traceparent = traceparentOf(span) ?? entry.traceparent;
  endSpan(span);
}
