import { Response } from "@inverta/call";
import { type ByteString, fromByteString, toByteString } from "@inverta/encoding";
import { recordBufferBytesMax } from "@inverta/record";
import { BufferReader, bufferForm } from "@inverta/record/values";
import type { Call } from "../api/call.ts";
import type { AnyRecord } from "../api/criteria.ts";
import type { OrderOptions, ReadOptions, SequenceOptions, ValueCount } from "../api/record-file.ts";
import { invalidInput } from "../failures.ts";
import { rangeBuffers, searchBuffers } from "./criteria.ts";
import { checkIsn, type FileAccess, type Operation } from "./file-access.ts";
import type { FileView, Selection } from "./file-view.ts";
import { type Fetched, fetchAll, withCommandId } from "./sequences.ts";
import { decodeValue, encoding, formText, isMixed, programValue, readForm } from "./value-forms.ts";

type Options = ReadOptions<string>;
type FindOptions = Options & OrderOptions & { orderBy?: string | readonly string[] | undefined };

const holdingCommands = { L1: "L4", L3: "L6", S1: "S4" } as const;
const sortFieldsMax = 3;

/** An operation that reads records, and perhaps holds them. */
class Reading {
  readonly operation: Operation;
  readonly #selection: Selection;
  readonly #options: Options;

  static async begin(access: FileAccess, verb: string, options: Options): Promise<Reading> {
    const isHolding = Boolean(options.hold);
    return new Reading(await access.begin(isHolding ? "hold records of" : verb, isHolding), options);
  }

  private constructor(operation: Operation, options: Options) {
    this.operation = operation;
    this.#selection = operation.view.select(options.fields);
    this.#options = options;
  }

  call(command: keyof typeof holdingCommands): Call {
    const { hold, wait } = this.#options;
    return {
      command: hold ? holdingCommands[command] : command,
      option1: hold && wait === false ? "R" : undefined,
      option3: hold === "shared" ? "S" : undefined,
      formatBuffer: this.#selection.format.text,
      recordBufferSize: recordBufferBytesMax,
    };
  }

  /** Undefined if the record needed a second read, and was gone by then. */
  async record(isn: number, bytes: ByteString, sent?: string): Promise<AnyRecord | undefined> {
    const { format, record } = this.#selection;
    const { values, text } = format.parse(bytes, sent);
    if (text === (sent ?? format.text)) return record(isn, values);
    const call = { command: "L1", isn, formatBuffer: text, recordBufferSize: recordBufferBytesMax };
    const reply = await this.operation.run(call, Response.invalidIsn);
    return reply.response === Response.ok
      ? this.record(isn, toByteString(reply.recordBuffer), text)
      : undefined;
  }

  async *records(fetched: AsyncIterable<Fetched>): AsyncGenerator<AnyRecord> {
    for await (const { isn, bytes } of fetched) {
      const record = await this.record(isn, bytes);
      if (record) yield record;
    }
  }
}

export async function read(
  access: FileAccess,
  isn: number,
  options: Options,
): Promise<AnyRecord | undefined> {
  const reading = await Reading.begin(access, "read", options);
  const reply = await reading.operation.run(
    { ...reading.call("L1"), isn: checkIsn(isn) },
    Response.invalidIsn,
  );
  return reply.response === Response.ok ? reading.record(isn, toByteString(reply.recordBuffer)) : undefined;
}

/** L1 with option I has L2's order and needs no command ID, so it goes on after a restart. */
export async function* readAll(
  access: FileAccess,
  options: Options & SequenceOptions & { fromIsn?: number | undefined },
): AsyncGenerator<AnyRecord> {
  const reading = await Reading.begin(access, "read", options);
  const call = { ...reading.call("L1"), option2: "I", isn: checkIsn(options.fromIsn ?? 1) };
  yield* reading.records(fetchAll(reading.operation, call, options, (_, lastIsn) => ({ isn: lastIsn + 1 })));
}

/** What L3 and L9 share. */
function inOrder(view: FileView, key: string, options: OrderOptions): Partial<Call> {
  const descriptor = view.descriptor(key);
  return {
    ...rangeBuffers(view, descriptor, options),
    additions1: descriptor.shortName,
    option2: options.descending ? "D" : "A",
  };
}

export async function* readBy(
  access: FileAccess,
  key: string,
  options: Options & OrderOptions,
): AsyncGenerator<AnyRecord> {
  const reading = await Reading.begin(access, "read", options);
  const { operation } = reading;
  const call = { ...reading.call("L3"), ...inOrder(operation.view, key, options) };
  yield* withCommandId(operation, (commandId) =>
    reading.records(
      fetchAll(operation, { ...call, commandId }, options, ({ additions1 }) => ({ additions1 })),
    ),
  );
}

export async function* histogram(
  access: FileAccess,
  key: string,
  options: OrderOptions,
): AsyncGenerator<ValueCount<unknown>> {
  const operation = await access.begin("read values of", false);
  const { shortName, meaning, source } = operation.view.descriptor(key);
  const { type } = source;
  const form = isMixed(source) ? bufferForm(type, {}) : readForm(type);
  const call = {
    command: "L9",
    formatBuffer: `${shortName}${formText(form)}.`,
    ...inOrder(operation.view, key, options),
  };
  const fetched = withCommandId(operation, (commandId) =>
    fetchAll(operation, { ...call, commandId }, options, () => ({})),
  );
  for await (const { bytes, isn: occurrence, count } of fetched) {
    const reader = new BufferReader(bytes, encoding, Response.recordBufferTooShort);
    const value = isMixed(source)
      ? fromByteString(bytes)
      : programValue(type, meaning, decodeValue(type, form, reader));
    yield source.periodicGroup ? { value, count, occurrence } : { value, count };
  }
}

function sorting(view: FileView, { orderBy = [], descending }: FindOptions): Call {
  const keys = [orderBy].flat();
  if (keys.length > sortFieldsMax) throw invalidInput(`orderBy takes up to ${sortFieldsMax} fields`);
  if (keys.length === 0 && !descending) return { command: "S1" };
  const additions1 = keys.map((key) => view.source(key).shortName).join("") || "ISN";
  return { command: "S2", additions1, option2: descending ? "D" : undefined };
}

export async function* find(
  access: FileAccess,
  criteria: unknown,
  options: FindOptions,
): AsyncGenerator<AnyRecord> {
  const reading = await Reading.begin(access, "search", options);
  const { operation } = reading;
  const order = sorting(operation.view, options);
  const buffers = searchBuffers(operation.view, criteria);
  if (!buffers) return;
  yield* withCommandId(operation, async function* (commandId) {
    const { isnQuantity } = await operation.run({ ...order, ...buffers, commandId, option1: "H" });
    if (isnQuantity === 0) return;
    operation.dependOnPlace();
    const call = { ...reading.call("L1"), option2: "N", commandId };
    yield* reading.records(fetchAll(operation, call, options, () => ({})));
  });
}

export async function findOne(
  access: FileAccess,
  criteria: unknown,
  options: Options,
): Promise<AnyRecord | undefined> {
  const reading = await Reading.begin(access, "search", options);
  const buffers = searchBuffers(reading.operation.view, criteria);
  while (buffers) {
    const { isn, isnQuantity, recordBuffer } = await reading.operation.run({
      ...reading.call("S1"),
      ...buffers,
    });
    if (isnQuantity === 0) break;
    const record = await reading.record(isn, toByteString(recordBuffer));
    if (record) return record;
  }
  return undefined;
}

export async function count(access: FileAccess, criteria: unknown): Promise<number> {
  const operation = await access.begin("search", false);
  const buffers = searchBuffers(operation.view, criteria);
  return buffers ? (await operation.run({ command: "S1", ...buffers })).isnQuantity : 0;
}
