// The generated decoder goes by reflection, and costs an event four times what all automatic reports do.
import { fromBinary } from "@bufbuild/protobuf";
import {
  CommandBuffersSchema,
  type CommandEvent,
  CommandEventSchema,
  type CommandLogBatch,
  CommandLogBatchSchema,
  HoldConflictSchema,
} from "@inverta/api/review/v1/command_log";

const [VARINT, DELIMITED] = [0, 2];
const EVENTS_TAG = (CommandLogBatchSchema.field.events.number << 3) | DELIMITED;
const NO_BYTES = new Uint8Array();
const SHORT_TEXT_BYTES = 2;
const utf8 = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });

/** By field number, each whole number of the event being read. */
const numbers = new Uint32Array(64);

class Reader {
  readonly bytes: Uint8Array;
  offset = 0;

  constructor(bytes: Uint8Array) {
    this.bytes = bytes;
  }

  /** The low 32 bits of a varint. */
  uint32(): number {
    let value = 0;
    for (let shift = 0; shift < 70; shift += 7) {
      const byte = this.bytes[this.offset++];
      if (byte === undefined) break;
      if (shift < 32) value |= (byte & 0x7f) << shift;
      if (byte < 0x80) return value >>> 0;
    }
    throw new Error("the batch has a broken number");
  }

  /** Reads a length, and returns where that many bytes end. */
  end(): number {
    const length = this.uint32();
    if (this.offset + length > this.bytes.length) throw new Error("the batch is cut short");
    return this.offset + length;
  }

  content(): Uint8Array {
    const end = this.end();
    const content = this.bytes.subarray(this.offset, end);
    this.offset = end;
    return content;
  }

  /** Command codes and options are two ASCII characters, for which a TextDecoder is slow. */
  text(): string {
    const { bytes, offset } = this;
    const first = bytes[offset + 1] ?? 0x80;
    const second = bytes[offset + 2] ?? 0x80;
    if (bytes[offset] !== SHORT_TEXT_BYTES || (first | second) >= 0x80) return utf8.decode(this.content());
    this.offset += 1 + SHORT_TEXT_BYTES;
    return String.fromCharCode(first, second);
  }
}

function readEvent(reader: Reader): CommandEvent {
  const end = reader.end();
  const start = reader.offset;
  let [command, traceId, options, errorField] = ["", "", "", ""];
  let commandId: Uint8Array = NO_BYTES;
  let additions1: Uint8Array = NO_BYTES;
  let additions5: Uint8Array = NO_BYTES;
  let userArea: Uint8Array = NO_BYTES;
  let holdConflict: CommandEvent["holdConflict"];
  let buffers: CommandEvent["buffers"];
  numbers.fill(0);
  while (reader.offset < end) {
    const tag = reader.uint32();
    const field = (tag & 7) === DELIMITED ? tag >>> 3 : 0;
    if ((tag & 7) === VARINT) numbers[tag >>> 3] = reader.uint32();
    else if (field === 2) command = reader.text();
    else if (field === 16) holdConflict = fromBinary(HoldConflictSchema, reader.content());
    else if (field === 17) traceId = reader.text();
    else if (field === 18) commandId = reader.content();
    else if (field === 19) options = reader.text();
    else if (field === 21) additions1 = reader.content();
    else if (field === 24) additions5 = reader.content();
    else if (field === 25) userArea = reader.content();
    else if (field === 26) errorField = reader.text();
    else if (field === 34) buffers = fromBinary(CommandBuffersSchema, reader.content());
    else {
      reader.offset = end;
      return fromBinary(CommandEventSchema, reader.bytes.subarray(start, end));
    }
  }
  if (reader.offset > end) throw new Error("an event is longer than it says");
  return {
    $typeName: "inverta.review.v1.CommandEvent",
    timeOffsetMicros: numbers[1] ?? 0,
    command,
    file: numbers[3] ?? 0,
    response: numbers[4] ?? 0,
    subcode: numbers[5] ?? 0,
    isn: numbers[6] ?? 0,
    isnQuantity: numbers[7] ?? 0,
    durationMicros: numbers[8] ?? 0,
    caller: numbers[9] ?? 0,
    associatorIos: numbers[10] ?? 0,
    dataIos: numbers[11] ?? 0,
    workIos: numbers[12] ?? 0,
    queueMicros: numbers[13] ?? 0,
    readWaitMicros: numbers[14] ?? 0,
    commitWaitMicros: numbers[15] ?? 0,
    holdConflict,
    traceId,
    commandId,
    options,
    isnLowerLimit: numbers[20] ?? 0,
    additions1,
    hasPassword: numbers[22] !== 0,
    hasCipherCode: numbers[23] !== 0,
    additions5,
    userArea,
    errorField,
    compressedLength: numbers[27] ?? 0,
    decompressedLength: numbers[28] ?? 0,
    formatBufferLength: numbers[29] ?? 0,
    recordBufferLength: numbers[30] ?? 0,
    searchBufferLength: numbers[31] ?? 0,
    valueBufferLength: numbers[32] ?? 0,
    isnBufferLength: numbers[33] ?? 0,
    buffers,
    thread: numbers[35] ?? 0,
    descriptorsUpdated: numbers[36] ?? 0,
    recordsHeld: numbers[37] ?? 0,
    searchType: (numbers[38] ?? 0) as CommandEvent["searchType"],
    routeMicros: numbers[39] ?? 0,
    step: numbers[40] ?? 0,
    stepCall: numbers[41] ?? 0,
    startsProgram: numbers[42] !== 0,
  };
}

/** Reads the events itself, and leaves the rest of the batch to the generated decoder. */
export function readBatch(payload: Uint8Array): CommandLogBatch {
  const reader = new Reader(payload);
  const events: CommandEvent[] = [];
  const rest: Uint8Array[] = [];
  while (reader.offset < payload.length) {
    const start = reader.offset;
    const tag = reader.uint32();
    if (tag === EVENTS_TAG) {
      events.push(readEvent(reader));
      continue;
    }
    if ((tag & 7) === VARINT) reader.uint32();
    else if ((tag & 7) === DELIMITED) reader.offset = reader.end();
    else return fromBinary(CommandLogBatchSchema, payload);
    rest.push(payload.subarray(start, reader.offset));
  }
  return Object.assign(fromBinary(CommandLogBatchSchema, new Uint8Array(Buffer.concat(rest))), { events });
}
