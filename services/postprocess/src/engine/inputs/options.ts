import type { Fdt, MergedDdm } from "@inverta/fdt";
import type { InputFormat, InputFraming } from "@inverta/sequential";

/** One version of a file's definition. Without a start, it holds from the first record on. */
export interface InputDefinition {
  readonly file: number;
  readonly fdt: Fdt;
  readonly merged?: MergedDdm | undefined;
  /** For messages: the FDT's path. */
  readonly name: string;
  /** It holds from this one of `paths` on, counted from 0. */
  readonly fromInput?: number | undefined;
  /** It holds for the records of this time and later. */
  readonly fromMicros?: number | undefined;
}

export interface RejectOptions {
  /** One faulty record more ends the run. */
  readonly recordsMax: number;
  /** The records go here, and the reasons to the same name with `.txt`. */
  readonly path: string;
}

export interface InputOptions {
  /** Oldest first. `-` is standard input. */
  readonly paths: readonly string[];
  readonly format: InputFormat;
  /** For the formats whose records do not name it. 0 if none was chosen, which then means 1. */
  readonly database: number;
  /** Each file's, oldest first. Records of files that have none are passed over. */
  readonly definitions: readonly InputDefinition[];
  /** Default: detected. */
  readonly framing?: InputFraming | undefined;
  /** With the framing `fixed`. */
  readonly recordLength?: number | undefined;
  /** Default 37. */
  readonly codePage?: number | undefined;
  /** Default UTF-8. */
  readonly wideCodePage?: number | undefined;
  /** Of an unload. Default: low-order first with a length prefix or line ends, else high-order first. */
  readonly littleEndian?: boolean | undefined;
  /** Of MU and PE counts. Default 1. */
  readonly countBytes?: number | undefined;
  /** An unload has counts even for fields defined as MU(n) or PE(n). */
  readonly alwaysCounts?: boolean | undefined;
  /** Two bytes precede each NC value. */
  readonly nullIndicators?: boolean | undefined;
  /** The records hold the logically deleted fields too. */
  readonly deletedFields?: boolean | undefined;
  readonly rejects?: RejectOptions | undefined;
}
