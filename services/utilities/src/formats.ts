import { DataFormat } from "@inverta/api/utilities/v1/utilities";
import { InputError, readLines } from "@inverta/encoding";
import { type FileLayout, parseRecordLine, type RecordValues, recordToJson } from "@inverta/record";

export interface InputRecord {
  line: number;
  /** Undefined where the input leaves the choice to the load. */
  isn?: number;
  record: RecordValues;
}

/** A way to write records down. Faults in what is read are InputErrors that name the line. */
export interface RecordFormat {
  read(layout: FileLayout, bytes: AsyncIterable<Uint8Array>): AsyncIterable<InputRecord[]>;
  write(layout: FileLayout, isn: number, record: RecordValues): Uint8Array;
}

/** Empty occurrences compress to almost nothing, so a record's line can be far longer than its image. */
const lineBytesMax = 32 * 1024 * 1024;

const jsonLines: RecordFormat = {
  async *read(layout, bytes) {
    for await (const lines of readLines(bytes, { lineBytesMax })) {
      yield lines.map(({ number, text }) => ({ line: number, ...parseRecordLine(layout, text, number) }));
    }
  },
  write: (layout, isn, record) =>
    Buffer.from(`${JSON.stringify({ ISN: isn, ...recordToJson(layout, record) })}\n`),
};

const formats: Partial<Record<DataFormat, RecordFormat>> = {
  [DataFormat.UNSPECIFIED]: jsonLines,
  [DataFormat.JSON_LINES]: jsonLines,
};

export function recordFormat(format: DataFormat): RecordFormat {
  const found = formats[format];
  if (!found) throw new InputError(`there is no data format ${format}`);
  return found;
}
