import { type ByteString, encodeUnsigned, fromByteString, InputError, reverseBytes } from "@inverta/encoding";
import { LargeObjectAccess, type RecordValues } from "@inverta/record";
import { DecompressedWriter, framedBytesMax, frameRecords } from "@inverta/sequential";
import type { Form, NamedLayout, OutputRecord, RecordWriter } from "../contract.ts";
import { piecesOf, withLargeValues } from "../large-values.ts";
import { faultOf } from "../response-fault.ts";
import { decompressedForm, isnBytes } from "./form.ts";

/** By a phrase of the fault, the option that overcomes it. */
const remedies = [
  ["is null", "--null-indicators or --empty-nulls"],
  ["standard length", "--truncate or --format-buffer"],
  ["counts of two bytes", "--count-bytes 2"],
  ["more than the FDT's", "--always-counts"],
  ["a record holds", "--framing e4length"],
] as const;

export function decompressedWriter(given: Form, named: NamedLayout): RecordWriter {
  const { frames, values, formatBuffer, withIsn, isLines } = decompressedForm(given, named, "output");
  const allowed = (isAllowed: boolean): (() => void) | undefined => (isAllowed ? () => {} : undefined);
  const writer = new DecompressedWriter(named.layout, values, {
    onNullEmptied: allowed(given.emptyNulls),
    onTextCut: allowed(given.truncate),
  });
  const bytesMax = framedBytesMax(frames);
  const access = new LargeObjectAccess();
  let records: Buffer[] = [];
  let pendingBytes = 0;

  const dataOf = (record: RecordValues): ByteString => {
    try {
      return formatBuffer?.read(record, values.encoding, undefined, access) ?? writer.write(record, bytesMax);
    } catch (error) {
      const fault = faultOf(error, named.naming);
      const remedy = remedies.find(([phrase]) => fault.reason.includes(phrase))?.[1];
      throw remedy && !formatBuffer ? new InputError(`${fault.reason}; try ${remedy}`, fault) : fault;
    }
  };
  const add = ({ isn = 0, record }: OutputRecord): void => {
    const isnWord = withIsn ? encodeUnsigned(isn).padStart(isnBytes, "\0") : "";
    const data = (frames.littleEndian ? reverseBytes(isnWord) : isnWord) + dataOf(record);
    if (data === "" || data.length > bytesMax)
      throw new InputError(`the record has ${data.length} bytes, and the framing holds 1 to ${bytesMax}`);
    if (isLines && data.includes(frames.framing === "lf" ? "\n" : "\r\n"))
      throw new InputError("the record's bytes include a line end; choose another --framing");
    const padded = data.padEnd(frames.recordLength ?? 0, values.encoding.codePage.blank);
    records.push(fromByteString(padded));
    pendingBytes += padded.length;
  };
  return {
    get pendingBytes() {
      return pendingBytes;
    },
    add,
    async *addLarge({ isn, record }, read) {
      const whole = await withLargeValues(named.layout, record, async function* (references) {
        for (const reference of references)
          for await (const bytes of piecesOf(reference, read)) yield { id: reference.id, bytes };
      });
      yield add({ isn, record: whole });
    },
    take() {
      const bytes = frameRecords(frames, records);
      [records, pendingBytes] = [[], 0];
      return bytes;
    },
  };
}
