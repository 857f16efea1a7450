import type { DataForm } from "@inverta/api/utilities/v1/data_form";
import { type ByteString, InputError } from "@inverta/encoding";
import type {
  Chunk,
  CompressedLine,
  FileLayout,
  LargeObjectReference,
  Naming,
  RecordValues,
} from "@inverta/record";

/** A version of a file's FDT, and the names under which its records are read or written. */
export interface NamedLayout {
  readonly layout: FileLayout;
  readonly naming: Naming;
}

export type Form = Readonly<DataForm>;

export interface InputPlace {
  /** The line or the record's number, as the reader's `unit` says. */
  origin: number;
  offset?: number | undefined;
  /** For the reader's `keep`. */
  source: string;
}

export interface InputRecord extends InputPlace {
  /** Undefined where the input leaves the choice to the load. */
  isn: number | undefined;
  record: RecordValues;
  /** If the reader has checked and compressed it already. `record` may then cost a decompression. */
  compressed?: Pick<CompressedLine, "image" | "indexed">;
  /** The large values that the record refers to. They can be read only until the next batch is asked for. */
  chunks?: AsyncIterable<Chunk> | undefined;
}

export interface InputFault extends InputPlace {
  fault: InputError;
}

export type InputItem = InputRecord | InputFault;

export interface RecordReader {
  readonly unit: "line" | "record";
  /** What it assumed or passed over so far. */
  readonly notes: string[];
  /** Throws an InputError if the records can no longer be told apart. */
  batches(): AsyncIterable<InputItem[]>;
  /** A record as a rejects file has it, and what such a file begins with. */
  keep(source: string): ByteString;
  keptHead?(): ByteString;
}

export interface OutputRecord {
  isn: number | undefined;
  record: RecordValues;
}

export type ReadRange = (
  reference: LargeObjectReference,
  offset: number,
  length: number,
) => Promise<ByteString>;

/** An InputError from it means that the format cannot express the record. */
export interface RecordWriter {
  /** Roughly what `take` would give now. */
  readonly pendingBytes: number;
  /** For a record that refers to no chunks. After a fault, nothing of it has been added. */
  add(record: OutputRecord): void;
  /** For one that does. It pauses whenever there may be something to take. */
  addLarge(record: OutputRecord, read: ReadRange): AsyncIterable<void>;
  take(last: boolean): Uint8Array;
}

/** Empty occurrences compress to almost nothing, so a record's line can be far longer than its image. */
export const lineBytesMax = 32 * 1024 * 1024;

/** Any other error goes on its way. */
export function asFault(error: unknown): InputError {
  if (error instanceof InputError) return error;
  throw error;
}

export function withField(error: unknown, field: string): unknown {
  return error instanceof InputError ? error.at({ field }) : error;
}
