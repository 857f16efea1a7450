import { create } from "@bufbuild/protobuf";
import { Code, ConnectError } from "@connectrpc/connect";
import type { LogEntry, RecordChange } from "@inverta/api/plog/v1/log_entry";
import { type LogItem, type LogItemFilter, LogItemKind, LogItemSchema } from "@inverta/api/plog/v1/log_item";
import type { Checkpoint } from "@inverta/catalog";
import { toByteString } from "@inverta/encoding";
import { imageFdtVersion, recordToJson } from "@inverta/record";
import type { Definitions } from "@inverta/store";
import { checkpointOf } from "../checkpoint.ts";

/** An entry as ADAPLP would list it: a transaction gives an item for each change, and one for its commit. */
export async function* itemsOf(
  entry: LogEntry,
  { kinds, files, isns, contents }: LogItemFilter,
  definitions: Pick<Definitions, "get">,
): AsyncGenerator<LogItem> {
  for (const { item, change, data } of partsOf(entry)) {
    if (!allows(kinds, item.kind) || !allows(files, item.file) || !allows(isns, item.isn)) continue;
    if (contents && data) item.data = data;
    if (contents && change) {
      item.beforeJson = await imageJson(definitions, change.file, change.before);
      item.afterJson = await imageJson(definitions, change.file, change.after);
    }
    yield item;
  }
}

export function checkpointItem({ position, timeMicros, name, detail, file, userId }: Checkpoint): LogItem {
  const kind = file ? LogItemKind.FILE : LogItemKind.CHECKPOINT;
  return create(LogItemSchema, {
    position: BigInt(position),
    timeMicros,
    kind,
    checkpoint: name,
    detail,
    file,
    userId,
  });
}

function allows<Value>(wanted: Value[], value: Value): boolean {
  return wanted.length === 0 || wanted.includes(value);
}

function* partsOf(
  entry: LogEntry,
): Generator<{ item: LogItem; change?: RecordChange; data?: Uint8Array | undefined }> {
  const { position, timeMicros, content } = entry;
  const checkpoint = checkpointOf(entry);
  if (checkpoint) {
    const note = content.case === "userNote" ? content.value : undefined;
    yield { item: { ...checkpointItem(checkpoint), session: note?.session ?? "" }, data: note?.data };
  } else if (content.case === "userNote") {
    const { command, file, userId, session, data } = content.value;
    const fields = { position, timeMicros, kind: LogItemKind.DATA, detail: command, file, userId, session };
    yield { item: create(LogItemSchema, fields), data };
  } else if (content.case === "transaction") {
    const { changes, userId, session, closesSession, etData, globalId } = content.value;
    const common = { position, timeMicros, userId, session };
    for (const change of changes) {
      const { file, isn } = change;
      yield { item: create(LogItemSchema, { ...common, kind: kindOf(change), file, isn }), change };
    }
    const detail = closesSession ? "CL" : "ET";
    yield {
      item: create(LogItemSchema, { ...common, kind: LogItemKind.COMMIT, detail, globalId }),
      data: etData,
    };
  } else if (content.case === "preparation") {
    const { globalId, databases, transaction: { userId, session } = {} } = content.value;
    const fields = {
      position,
      timeMicros,
      userId,
      session,
      globalId,
      detail: `databases ${databases.join(", ")}`,
    };
    yield { item: create(LogItemSchema, { ...fields, kind: LogItemKind.PREPARE }) };
  } else if (content.case === "preparedBackout") {
    const { globalId } = content.value;
    yield { item: create(LogItemSchema, { position, timeMicros, kind: LogItemKind.BACKOUT, globalId }) };
  } else {
    throw new ConnectError(
      `log entry ${position} is of a kind written by a newer Inverta`,
      Code.FailedPrecondition,
    );
  }
}

function kindOf({ before, after }: RecordChange): LogItemKind {
  if (before.length === 0) return LogItemKind.STORE;
  return after.length === 0 ? LogItemKind.DELETE : LogItemKind.UPDATE;
}

async function imageJson(
  definitions: Pick<Definitions, "get">,
  file: number,
  bytes: Uint8Array,
): Promise<string> {
  if (bytes.length === 0) return "";
  const image = toByteString(bytes);
  const { layout, naming } = await definitions.get(file, imageFdtVersion(image));
  return JSON.stringify(recordToJson(layout, layout.decompress(image), naming));
}
