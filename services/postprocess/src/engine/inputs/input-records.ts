// Cuts one input into records and reads their headers. Nothing here can be diverted: what follows a fault is unknown.
import { type ByteString, InputError } from "@inverta/encoding";
import type { FileLayout } from "@inverta/record";
import {
  dataForm,
  type FrameForm,
  FrameReader,
  type HeaderReader,
  headedFormats,
  headerReader,
  RecordFault,
  type RecordHeader,
  unsignedAt,
} from "@inverta/sequential";
import { causeOfLoss } from "./causes.ts";
import { headedForm, isnBytes, unloadForm, unloadMeasure } from "./detection.ts";
import type { Stretch } from "./input-bytes.ts";
import type { InputOptions } from "./options.ts";
import { RecordDecoder } from "./record-decoder.ts";

export interface RecordPlace {
  /** The input's name. */
  readonly input: string;
  /** From 1. */
  readonly number: number;
  /** Where its content begins in the input, once that is unpacked. */
  readonly offset: number;
}

export interface InputRecord extends RecordPlace {
  readonly form: FrameForm;
  readonly header: RecordHeader;
  /** Without its framing. */
  readonly raw: ByteString;
}

/** An unload's records name no file, and may have no ISN. */
export interface UnloadFile {
  readonly file: number;
  readonly layout: FileLayout;
  /** The records of earlier inputs. */
  readonly recordsBefore: number;
}

export function describeFault(
  { input, number, offset }: RecordPlace,
  { message, details }: RecordFault,
  whose = "",
): string {
  const field = details.field === undefined ? "" : `, field ${details.field}`;
  const likely = details.likely === undefined ? "" : `. Likely cause: ${details.likely}`;
  return `${input}, record ${number}${whose}, offset ${offset + (details.offset ?? 0)}${field}: ${message}${likely}`;
}

function unloadHeaders(
  options: InputOptions,
  form: FrameForm,
  { file, layout, recordsBefore }: UnloadFile,
): HeaderReader {
  const dataOffset = options.format === "unload" ? 0 : isnBytes;
  const compressed = options.format === "compressed" ? "adabas" : undefined;
  let count = recordsBefore;
  const read = (record: ByteString): RecordHeader => {
    const isn = dataOffset === 0 ? ++count : unsignedAt(record, 0, isnBytes, form.littleEndian);
    const length = Math.max(dataOffset, record.length);
    return {
      kind: "added",
      database: 0,
      file,
      isn,
      timeMicros: 0,
      userId: "",
      backout: false,
      pairKey: "",
      compressed,
      dataOffset,
      length,
    };
  };
  return {
    marks: [],
    measure: unloadMeasure(new RecordDecoder(layout, options, form.littleEndian), dataOffset),
    read,
  };
}

function openFrames(
  sample: Stretch,
  options: InputOptions,
  unload: UnloadFile,
): { form: FrameForm; headers: HeaderReader } {
  const page = dataForm(options).encoding.codePage;
  const format = headedFormats.find((format) => format === options.format);
  if (format)
    return { form: headedForm(sample, format, page, options.framing), headers: headerReader(format, page) };
  const form = unloadForm(sample, unload.layout, options);
  return { form, headers: unloadHeaders(options, form, unload) };
}

/** Each batch is framed before any of its data is read, so that a shifted record is reported as that, and not by its fields. */
export async function* readRecords(
  input: string,
  stretches: AsyncIterable<Stretch>,
  options: InputOptions,
  unload: UnloadFile,
): AsyncGenerator<InputRecord[]> {
  let reading: { form: FrameForm; headers: HeaderReader; frames: FrameReader } | undefined;
  let previous = "";
  for await (const stretch of stretches) {
    if (!reading && stretch.bytes === "") return;
    const records: InputRecord[] = [];
    let raw: ByteString | undefined;
    try {
      if (!reading) {
        const { form, headers } = openFrames(stretch, options, unload);
        reading = { form, headers, frames: new FrameReader(form, headers.measure) };
      }
      const { form, headers, frames } = reading;
      frames.push(stretch.bytes);
      for (raw = frames.next(); raw !== undefined; raw = frames.next()) {
        records.push({
          input,
          number: frames.number,
          offset: frames.contentOffset,
          form,
          header: headers.read(raw),
          raw,
        });
        previous = raw;
        raw = undefined;
      }
      if (stretch.last) frames.checkEnd();
    } catch (error) {
      if (!(error instanceof RecordFault)) throw error;
      if (!reading) throw new InputError(describeFault({ input, number: 1, offset: 0 }, error));
      const { frames, headers } = reading;
      const named =
        error.details.field !== undefined ||
        error.message.includes("spanned") ||
        error.details.likely?.includes("spanned");
      const cause = named
        ? undefined
        : causeOfLoss({ previous, following: (raw ?? "") + frames.rest, marks: headers.marks });
      const likely = cause ?? error.details.likely ?? "damage, or a transfer in text mode";
      const offset = error.details.offset === undefined ? frames.offset : frames.contentOffset;
      const text = describeFault(
        { input, number: frames.number, offset },
        new RecordFault(error.message, { ...error.details, likely }),
      );
      throw new InputError(
        options.rejects
          ? `${text}. It cannot be diverted, since the records can no longer be told apart`
          : text,
      );
    }
    yield records;
  }
}
