import type { ByteString } from "@inverta/encoding";
import type { FileLayout, RecordValues } from "@inverta/record";
import type { CompanionFile } from "../generated/companions.ts";
import type { LayoutRequest } from "../layout/plan-layout.ts";
import type { Flag, Mode } from "../modes.ts";

export type { Format } from "../layout/model.ts";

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
  /** It may be decoded only when it is asked for. */
  readonly record: RecordValues;
  /** The record's, from which the survey and fixed-length rows work quicker. */
  readonly image?: ByteString | undefined;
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

export interface SinkRequest extends LayoutRequest {
  readonly mode: Mode;
  /** All the rows, once more. Called at most once, and only if the layout depends on the data. */
  survey(): AsyncIterable<readonly Row[]>;
  onException(exception: OccurrenceException): void;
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

/** The part of a sink that differs by format. */
export type RowWriter = Pick<Sink, "write" | "end">;
