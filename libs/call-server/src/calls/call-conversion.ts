// Between a control block in its caller's architecture and the one form that commands know.
import {
  type Acb,
  type AcbBuffers,
  acbBufferLetters,
  type BlockInput,
  type BlockOutput,
  type BufferLetter,
  commandIdInteger,
  namesFromCaller,
  reorderWords,
} from "@inverta/call";
import {
  type ByteString,
  type DataEncoding,
  defaultSessionEncoding,
  stripTrailing,
  toByteString,
} from "@inverta/encoding";
import type { BufferSet, Call, Outcome, Result } from "./call.ts";

/** Blanks and zeros mixed can be a number, such as the 32nd generated command ID. */
const noCommandId = /^(?: *|\0*)$/;

/** A call that has no buffers yet. */
export function callFromBlock(input: BlockInput, encoding: DataEncoding, traceparent: string): Call {
  const { command, options, additions1, additions4 } = input;
  const commandId = noCommandId.test(input.commandId) ? "" : input.commandId.padEnd(4);
  return {
    command,
    database: input.database,
    file: input.file,
    // That of BT names a savepoint by its number.
    commandId: command === "BT" ? commandIdInteger(commandId, encoding) : commandId,
    isn: input.isn,
    isnLowerLimit: input.isnLowerLimit,
    isnQuantity: input.isnQuantity,
    option1: option(options, 0),
    option2: option(options, 1),
    option3: option(options, 2),
    additions1: command === "S8" ? commandIds(additions1) : trimmed(additions1),
    coupledFile: input.coupledFile,
    additions3: trimmed(input.additions3),
    additions4: command === "S9" ? commandIds(additions4.slice(0, 4)) : trimmed(additions4),
    additions5: trimmed(input.additions5),
    userArea: input.userArea === "\0\0\0\0" ? "" : input.userArea,
    bufferSets: [emptySet()],
    search: "",
    values: "",
    isns: "",
    isnBufferSize: 0,
    traceparent,
    encoding,
    routing: undefined,
  };
}

/** Without operands. It also stands in the command log for a call that was refused as it was read. */
export function bareCall(
  { command, file }: Pick<BlockInput, "command" | "file"> = { command: "", file: 0 },
  traceparent = "",
): Call {
  const numbers = { database: 0, file, isn: 0, isnLowerLimit: 0, isnQuantity: 0, coupledFile: 0 };
  const additions = { additions1: "", additions3: "", additions4: "", additions5: "" };
  const input = { command, commandId: "", options: "", userArea: "", ...numbers, ...additions };
  return callFromBlock(input, defaultSessionEncoding, traceparent);
}

/** Gives the call its buffer of this kind and index, which has room for `size` bytes. */
export function setBuffer(
  call: Call,
  letter: BufferLetter,
  index: number,
  data: Uint8Array,
  size: number,
): void {
  const bytes = data.length === 0 || letter === "M" ? "" : converted(call, letter, toByteString(data));
  const set = call.bufferSets[index] ?? emptySet();
  call.bufferSets[index] = set;
  if (letter === "F") set.format = bytes;
  else if (letter === "R") [set.record, set.recordSize] = [bytes, size];
  else if (letter === "M") set.multifetchSize = size;
  else if (letter === "S") call.search = bytes;
  else if (letter === "V") call.values = bytes;
  else [call.isns, call.isnBufferSize] = [bytes, size];
}

export function callFromAcb(
  { input, lengths }: Acb,
  buffers: AcbBuffers<Uint8Array>,
  encoding: DataEncoding,
  traceparent: string,
): Call {
  const call = callFromBlock(input, encoding, traceparent);
  for (const letter of acbBufferLetters)
    setBuffer(call, letter, 0, buffers[letter].subarray(0, lengths[letter]), lengths[letter]);
  call.bufferSets[0].multifetchSize = lengths.I;
  return call;
}

export function blockOutput({ result, failure, durationMicros }: Outcome): BlockOutput {
  return {
    commandId: result.commandId,
    isn: result.isn,
    isnLowerLimit: result.isnLowerLimit,
    isnQuantity: result.isnQuantity,
    additions1: result.additions1,
    compressedLength: result.compressedLength ?? 0,
    decompressedLength: result.records?.reduce((sum, { length }) => sum + length, 0) ?? 0,
    durationMicros,
    failure,
  };
}

/** What the caller's buffer of this kind and index receives. */
export function received(
  result: Result,
  letter: BufferLetter,
  index: number,
  encoding: DataEncoding,
): ByteString {
  if (letter === "R") return result.records?.[index] ?? "";
  if (letter === "M") return reorderWords(result.multifetch?.[index] ?? "", encoding);
  if (letter !== "I") return "";
  const { isns } = result;
  if (!isns) return result.isnBuffer ?? "";
  return reorderWords(toByteString(new Uint8Array(isns.buffer, isns.byteOffset, isns.byteLength)), encoding);
}

/** The ISN buffer of an ACB is its multifetch buffer too. */
export function receivedWithAcb(
  result: Result,
  encoding: DataEncoding,
): Pick<AcbBuffers<ByteString>, "R" | "I"> {
  return {
    R: received(result, "R", 0, encoding),
    I: received(result, result.multifetch ? "M" : "I", 0, encoding),
  };
}

function converted({ command, encoding }: Call, letter: BufferLetter, bytes: ByteString): ByteString {
  if (command === "MC") return bytes;
  if (letter === "I") return reorderWords(bytes, encoding);
  if (!encoding.codePage.ebcdic) return bytes;
  // A search buffer can hold command IDs.
  if (letter === "S") return namesFromCaller(bytes, encoding);
  return letter === "F" || (letter === "R" && command === "OP") ? encoding.codePage.decode(bytes) : bytes;
}

function emptySet(): BufferSet {
  return { format: "", record: "", recordSize: 0, multifetchSize: 0 };
}

function option(options: string, index: number): string {
  const letter = options.charAt(index);
  return letter === " " || letter === "\0" ? "" : letter;
}

function trimmed(text: ByteString): ByteString {
  let end = text.length;
  while (end > 0 && (text[end - 1] === " " || text[end - 1] === "\0")) end--;
  return text.slice(0, end);
}

/** The zeros that end a generated command ID are part of it. */
function commandIds(text: ByteString): ByteString {
  return noCommandId.test(text) ? "" : stripTrailing(text, " ");
}
