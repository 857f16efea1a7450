import type { LayoutOptions } from "@inverta/api/postprocess/v1/layout";
import type { FileLayout, Naming, RecordValues } from "@inverta/record";
import type { Flag, Mode } from "../modes.ts";

export type Format = "fixed" | "csv" | "jsonl" | "parquet";

export interface Row {
  readonly flag: Flag;
  readonly isn: number;
  /** The image's place in the input, from 1. */
  readonly sequence: number;
  /** Since 1970. */
  readonly timeMicros: number;
  readonly user: string;
  readonly backout: boolean;
  /** Of the FDT version that wrote the image. */
  readonly layout: FileLayout;
  readonly record: RecordValues;
}

/** A record had more values or occurrences than the layout keeps. */
export interface OccurrenceException {
  readonly file: number;
  readonly isn: number;
  /** With the occurrence in brackets, for an MU field in a periodic group. */
  readonly field: string;
  readonly found: number;
  readonly kept: number;
}

export interface SinkRequest {
  readonly format: Format;
  readonly mode: Mode;
  readonly database: number;
  readonly file: number;
  /** What the data and its companions are called before their extension. Default: the file number. */
  readonly name?: string | undefined;
  /** By FDT version: the current one, and that of every row. */
  readonly layouts: ReadonlyMap<number, FileLayout>;
  /** Likewise. A version without a DDM may be missing. */
  readonly namings?: ReadonlyMap<number, Naming> | undefined;
  readonly options?: LayoutOptions | undefined;
  /** All the rows, once more. Called at most once, and only if the layout depends on the data. */
  survey(): AsyncIterable<readonly Row[]>;
  onException(exception: OccurrenceException): void;
}

/** A file that describes or loads the data. */
export interface CompanionFile {
  /** Such as `11.layout`. */
  readonly name: string;
  readonly bytes: Uint8Array;
}

/** Writes one file's rows. The data is the results of each `write` and then of `end`, any of which may be empty. */
export interface Sink {
  /** Such as `11.txt`. */
  readonly dataName: string;
  /** For fixed-length rows, with the line end. */
  readonly rowBytes?: number;
  /** Lazy: take each part before asking for more. A part is the caller's to keep, and holds whole rows unless Parquet. */
  write(rows: readonly Row[]): Iterable<Uint8Array>;
  end(): Iterable<Uint8Array>;
  readonly companions: readonly CompanionFile[];
  /** Complete after `end`. */
  readonly warnings: readonly string[];
}
