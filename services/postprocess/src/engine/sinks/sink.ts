import type { FileLayout, RecordValues } from "@inverta/record";
import type { FlaggedImage } from "../modes.ts";
import type { Source } from "../source.ts";

export interface Row extends FlaggedImage {
  /** Of the FDT version that wrote the image. */
  readonly layout: FileLayout;
  readonly record: RecordValues;
}

/** Writes rows in one format. */
export interface Sink {
  /** What comes before the rows. */
  readonly heading: string;
  /** With its line end. */
  line(row: Row): string;
  /** The columns, for a format that does not describe itself. */
  readonly layout?: string;
  readonly warnings: readonly string[];
}

/** A format whose columns depend on the data reads `rows`, which costs one more pass over the sorted changes. */
export type OpenSink = (source: Source, rows: AsyncIterable<readonly Row[]>) => Promise<Sink> | Sink;
