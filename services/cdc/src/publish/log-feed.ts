// A transaction can have hundreds of thousands of changes. Decoded at once they would fill the heap and hold up
// every subscription, so those of a large entry stay in the bytes that they came in, and are decoded one by one.
import { type DescField, fromBinary } from "@bufbuild/protobuf";
import { BinaryReader } from "@bufbuild/protobuf/wire";
import { EmptySchema } from "@bufbuild/protobuf/wkt";
import {
  type LogEntry,
  LogEntrySchema,
  type RecordChange,
  RecordChangeSchema,
  TransactionSchema,
} from "@inverta/api/plog/v1/log_entry";
import { PlogService, ReadLogResponseSchema } from "@inverta/api/plog/v1/plog";
import { logEntryCodec } from "@inverta/api/wire/plog/v1/log_entry";
import { connectTo } from "@inverta/service";

const SMALL_ENTRY_BYTES_MAX = 256 * 1024;
const NO_IMAGE = new Uint8Array();

export type FeedChange = Pick<RecordChange, "file" | "isn" | "before" | "after">;

export interface FeedEntry {
  /** Its transaction may lack the changes. */
  readonly entry: LogEntry;
  changes(): Iterable<FeedChange>;
}

export interface FeedPart {
  readonly entries: Iterable<FeedEntry>;
  /** Everything up to here has been sent or filtered out. */
  readonly position: number;
  readonly isAtEnd: boolean;
}

export interface Stretch {
  database: number;
  history: string;
  files: number[];
  after: number;
  /** `end` is the log's end as of now, and `never` follows it. */
  until: number | "end" | "never";
}

export type LogFeed = (stretch: Stretch, signal: AbortSignal) => AsyncGenerator<FeedPart>;

export function logFeed(address: string, token: string | undefined): LogFeed {
  // Read as an empty message, a response keeps all its fields undecoded.
  const readLog = { ...PlogService.method.readLog, output: EmptySchema };
  const plog = connectTo({ ...PlogService, methods: [readLog], method: { readLog } }, address, token);
  return async function* ({ database, history, files, after, until }, signal) {
    const request = {
      database,
      history,
      files,
      afterPosition: BigInt(after),
      untilPosition: typeof until === "number" ? BigInt(until) : undefined,
      follow: until === "never",
      continueTraces: true,
    };
    const left = new AbortController();
    try {
      const options = { signal: AbortSignal.any([signal, left.signal]) };
      for await (const { $unknown: fields = [] } of plog.readLog(request, options)) {
        const readersOf = ({ number }: DescField): BinaryReader[] =>
          fields.filter(({ no }) => no === number).map(({ data }) => new BinaryReader(data));
        const { entries, position, endPosition } = ReadLogResponseSchema.field;
        const [reached = 0, end = 0] = [position, endPosition].map((field) =>
          Number(readersOf(field)[0]?.uint64() ?? 0),
        );
        yield {
          entries: Iterator.from(readersOf(entries)).map((reader) => decodeEntry(reader.bytes())),
          position: reached,
          isAtEnd: reached === end,
        };
      }
    } finally {
      left.abort();
    }
    if (until === "never") throw new Error("plog ended the stream of log entries");
  };
}

function decodeEntry(bytes: Uint8Array): FeedEntry {
  const transaction = bytes.length > SMALL_ENTRY_BYTES_MAX ? transactionIn(bytes) : undefined;
  if (!transaction) {
    const entry = logEntryCodec.decode(bytes);
    return {
      entry,
      changes: () => (entry.content.case === "transaction" ? entry.content.value.changes : []),
    };
  }
  const { changes, chunks, releasedObjects } = TransactionSchema.field;
  const entry = fromBinary(LogEntrySchema, without(bytes, [LogEntrySchema.field.transaction]));
  const value = fromBinary(TransactionSchema, without(transaction, [changes, chunks, releasedObjects]));
  entry.content = { case: "transaction", value };
  return { entry, changes: () => changesIn(transaction) };
}

function transactionIn(entry: Uint8Array): Uint8Array | undefined {
  for (const reader = new BinaryReader(entry); reader.pos < reader.len; ) {
    const [number, wireType] = reader.tag();
    if (number === LogEntrySchema.field.transaction.number) return reader.bytes();
    reader.skip(wireType, number);
  }
  return undefined;
}

function* changesIn(transaction: Uint8Array): Generator<FeedChange> {
  for (const reader = new BinaryReader(transaction); reader.pos < reader.len; ) {
    const [number, wireType] = reader.tag();
    if (number === TransactionSchema.field.changes.number) yield readChange(reader);
    else reader.skip(wireType, number);
  }
}

/** `fromBinary` would set up a reader and a reflected message for each one, which costs more than the rest. */
function readChange(reader: BinaryReader): FeedChange {
  const { file, isn, before, after } = RecordChangeSchema.field;
  const change: FeedChange = { file: 0, isn: 0n, before: NO_IMAGE, after: NO_IMAGE };
  const length = reader.uint32();
  for (const end = reader.pos + length; reader.pos < end; ) {
    const [number, wireType] = reader.tag();
    if (number === file.number) change.file = reader.uint32();
    else if (number === isn.number) change.isn = BigInt(reader.uint64());
    else if (number === before.number) change.before = reader.bytes();
    else if (number === after.number) change.after = reader.bytes();
    else reader.skip(wireType, number);
  }
  return change;
}

function without(message: Uint8Array, fields: DescField[]): Uint8Array {
  const numbers = fields.map(({ number }) => number);
  const kept: Uint8Array[] = [];
  for (const reader = new BinaryReader(message); reader.pos < reader.len; ) {
    const start = reader.pos;
    const [number, wireType] = reader.tag();
    reader.skip(wireType, number);
    if (!numbers.includes(number)) kept.push(message.subarray(start, reader.pos));
  }
  return Buffer.concat(kept);
}
