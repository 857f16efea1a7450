import { DataFormat, Names } from "@inverta/api/utilities/v1/utilities";
import { InputError, readLines } from "@inverta/encoding";
import { type FileLayout, type JsonNames, Naming, parseRecordLine, type RecordValues } from "@inverta/record";
import { jsonLine, type ReadRange } from "./json-line.ts";

export interface InputRecord {
  line: number;
  /** Undefined where the input leaves the choice to the load. */
  isn?: number;
  record: RecordValues;
}

/** A version of a file's FDT, and the names under which its records are read or written. */
export interface NamedLayout extends JsonNames {
  readonly layout: FileLayout;
}

export function namedLayout({ layout, naming }: NamedLayout, names: Names): NamedLayout {
  if (names === Names.SHORT) return { layout, naming: Naming.short };
  return { layout, naming, prefer: names === Names.LONG ? "long" : undefined };
}

/** A way to write records down. Faults in what is read are InputErrors that name the line. */
export interface RecordFormat {
  read(named: NamedLayout, bytes: AsyncIterable<Uint8Array>): AsyncIterable<InputRecord[]>;
  write(
    named: NamedLayout,
    isn: number,
    record: RecordValues,
    read: ReadRange,
  ): Uint8Array | AsyncIterable<Uint8Array>;
}

/** Empty occurrences compress to almost nothing, so a record's line can be far longer than its image. */
const lineBytesMax = 32 * 1024 * 1024;

const jsonLines: RecordFormat = {
  async *read(named, bytes) {
    for await (const lines of readLines(bytes, { lineBytesMax })) {
      yield lines.map(({ number, text }) => ({
        line: number,
        ...parseRecordLine(named.layout, text, number, named),
      }));
    }
  },
  write: jsonLine,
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
