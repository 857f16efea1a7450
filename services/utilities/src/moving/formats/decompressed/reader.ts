import { DataFormat } from "@inverta/api/utilities/v1/data_form";
import { Response, ResponseError } from "@inverta/call";
import { type ByteString, fromByteString, InputError, toByteString } from "@inverta/encoding";
import { isnMax, type RecordValues } from "@inverta/record";
import {
  CompressedReader,
  DecompressedReader,
  FrameReader,
  frameRecords,
  isTextOfOtherFamily,
  type Measure,
  RecordFault,
  recordBytesMax,
  ShortRecord,
  spannedFault,
  spannedMarkAt,
  unsignedAt,
} from "@inverta/sequential";
import type { Form, InputItem, NamedLayout, RecordReader } from "../contract.ts";
import { faultOf } from "../response-fault.ts";
import { type DecompressedForm, decompressedForm, isnBytes } from "./form.ts";

const familyBytesMin = 8;
const familyBytesMax = 4096;
const formatBufferResponses: number[] = [Response.formatBufferError, Response.formatBufferUnusable];

/** Decompressed records, and those that Adabas has compressed, in any framing. */
export function decompressedReader(
  given: Form,
  named: NamedLayout,
  bytes: AsyncIterable<Uint8Array>,
): RecordReader {
  const form = decompressedForm(given, named, "input");
  const { decode, measure } = recordDecoder(given, form, named);
  const frames = new FrameReader(form.frames, measure);
  const itemOf = (source: ByteString): InputItem => {
    const { number: origin, contentOffset: offset } = frames;
    try {
      return {
        origin,
        offset,
        source,
        isn: form.withIsn ? isnOf(source, form) : undefined,
        record: decode(source),
      };
    } catch (error) {
      if (origin === 1) refuseSpanned(source, form);
      if (error instanceof RecordFault) {
        const fault = new InputError(reasonOf(error), { field: error.details.field });
        return { origin, offset: offset + (error.details.offset ?? 0), source, fault };
      }
      if (error instanceof ResponseError && formatBufferResponses.includes(error.response))
        throw new InputError(`the format buffer cannot describe input: ${error.message}`);
      const within = error instanceof ResponseError ? (error.offset ?? 0) + (form.withIsn ? isnBytes : 0) : 0;
      return { origin, offset: offset + within, source, fault: faultOf(error, named.naming) };
    }
  };
  /** The records before a loss of framing are still reported. */
  function* framed(chunk: ByteString): Generator<InputItem[]> {
    const items: InputItem[] = [];
    frames.push(chunk);
    try {
      for (let source = frames.next(); source !== undefined; source = frames.next()) {
        if (frames.number === 1 && given.codePage === 0) refuseOtherFamily(source, form);
        if (!form.isLines || (source !== "" && source !== "\r")) items.push(itemOf(source));
      }
    } finally {
      yield items;
    }
  }
  return {
    unit: "record",
    notes: [],
    keep: (source) => toByteString(frameRecords(form.frames, [fromByteString(source)])),
    async *batches() {
      try {
        for await (const chunk of bytes) yield* framed(toByteString(chunk));
        if (form.isLines && frames.rest !== "") yield* framed(form.frames.framing === "lf" ? "\n" : "\r\n");
        frames.checkEnd();
      } catch (error) {
        if (!(error instanceof RecordFault)) throw error;
        const { framing, littleEndian } = form.frames;
        const read = `read with --framing ${framing} and --byte-order ${littleEndian ? "little" : "big"}`;
        throw new InputError(`record ${frames.number}, offset ${frames.offset}, ${read}: ${reasonOf(error)}`);
      }
    },
  };
}

/** Without the bytes that it quotes, since messages reach logs. The offset shows where they are. */
function reasonOf({ message, details }: RecordFault): string {
  const reason = message.replace(/: X'[^']*'/, "").replace(/X'[^']*'/, "what stands here");
  return details.likely ? `${reason}. Likely cause: ${details.likely}` : reason;
}

function isnOf(source: ByteString, { frames }: DecompressedForm): number {
  const isn = unsignedAt(source, 0, isnBytes, frames.littleEndian);
  if (isn >= 1 && isn <= isnMax) return isn;
  throw new RecordFault(`the record does not begin with an ISN from 1 to ${isnMax}`, { field: "ISN" });
}

function refuseSpanned(source: ByteString, { values }: DecompressedForm): void {
  const mark = spannedMarkAt(source, 0, values.encoding.codePage);
  if (mark) throw spannedFault(mark);
}

/** Any bytes are text, so records of text alone would load as nonsense. */
function refuseOtherFamily(source: ByteString, { values }: DecompressedForm): void {
  const page = values.encoding.codePage;
  if (!isTextOfOtherFamily(source.slice(0, familyBytesMax), page, familyBytesMin)) return;
  throw new InputError(
    `the first record looks like ${page.ebcdic ? "ASCII" : "EBCDIC"}, not like code page ${page.number}; ` +
      "give --code-page, and transfer the file in binary mode",
  );
}

function recordDecoder(
  given: Form,
  { frames, values, formatBuffer, withIsn, isLines }: DecompressedForm,
  { layout }: NamedLayout,
): { decode(source: ByteString): RecordValues; measure: Measure } {
  const start = withIsn ? isnBytes : 0;
  const { encoding } = values;
  const unmeasured: Measure = () => undefined;
  if (given.format === DataFormat.ADABAS_COMPRESSED) {
    const reader = new CompressedReader(layout, {
      platform: frames.littleEndian ? "open" : "mainframe",
      codePage: encoding.codePage,
      wideCodePage: given.wideCodePage === 0 ? undefined : encoding.wideCodePage,
    });
    return { decode: (source) => reader.fields(source.slice(start)), measure: unmeasured };
  }
  if (formatBuffer) {
    const decode = (source: ByteString): RecordValues =>
      formatBuffer.update(layout.emptyRecord(), source.slice(start), encoding);
    return { decode, measure: unmeasured };
  }
  const reader = new DecompressedReader(layout, {
    ...values,
    wideAssumed: given.wideCodePage === 0,
    largeValues: true,
    deletedFields: true,
    onReference() {
      throw new RecordFault("the value is a reference to a LOB file", {
        likely: "it was written with LOBVALUES=NO",
      });
    },
  });
  const { blank } = encoding.codePage;
  const padding = isLines || frames.framing === "fixed" ? new RegExp(`^(?:${blank}*|\\0*)\\r?$`) : undefined;
  return {
    decode(source) {
      const record = reader.readFirst(source, start);
      const isWhole =
        reader.end === source.length || given.ignoreSurplus || padding?.test(source.slice(reader.end));
      return isWhole ? record : reader.read(source, start);
    },
    measure(bytes, from) {
      try {
        reader.readFirst(bytes, from + start);
      } catch (error) {
        if (error instanceof ShortRecord && reader.end - from <= recordBytesMax.none) return undefined;
        throw error;
      }
      if (reader.end === from) throw new RecordFault("the FDT gives the record no bytes");
      return reader.end - from;
    },
  };
}
