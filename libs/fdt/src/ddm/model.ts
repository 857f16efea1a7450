import type { FieldOption, Format } from "../model.ts";

/** Natural's formats. U is Unicode here, N is unpacked, I is an integer and F a float. */
export const ddmFormats = ["A", "U", "N", "P", "I", "F", "B", "D", "T", "L"] as const;
export type DdmFormat = (typeof ddmFormats)[number];

export const suppressionLetters = "NFRM";
export const descriptorLetters = "DUSPHN";

/** Bytes of a parent, which a DDM names by its long name. */
export interface DdmSource {
  readonly longName: string;
  readonly from: number;
  readonly to: number;
}

/** One line of a DDM, with the extra lines below it. */
export interface DdmEntry {
  readonly line: number;
  /** Group, multiple, periodic, or none of them. */
  readonly type: "G" | "M" | "P" | "";
  readonly level: number;
  readonly name: string;
  readonly longName: string;
  readonly format: DdmFormat | undefined;
  /** Characters, bytes, or the digits before the point; 0 if dynamic. */
  readonly length: number;
  readonly decimals: number;
  /** One of `suppressionLetters`, or empty. */
  readonly suppression: string;
  /** One of `descriptorLetters`, or empty. */
  readonly descriptor: string;
  readonly remark: string;
  /** Lines such as `HD=ANNUAL/SALARY`, as written. */
  readonly extras: readonly string[];
  readonly sources: readonly DdmSource[];
}

/** A data definition module: Natural's view of a file. */
export interface Ddm {
  readonly name: string;
  readonly database: number;
  readonly file: number;
  /** ADABAS, SQL for a table, or `mapType`. */
  readonly type: string;
  readonly defaultSequence: string;
  readonly entries: readonly DdmEntry[];
  /** What its reader passed over or had to assume. */
  readonly notes?: readonly string[];
}

/** An Adabas Map has names and formats, but does not say what is nested, repeated or derived. */
export const mapType = "MAP";

export const digitsMax = 29;
export const longNameLengthMax = 32;

/** A null indicator, length or count, which takes no storage. */
export function isIndicator({ longName }: Pick<DdmEntry, "longName">): boolean {
  return /^(?:[NL]@|C\*)./i.test(longName);
}

export function isDerived({ descriptor, sources }: DdmEntry): boolean {
  return /[SPHN]/.test(descriptor) || (descriptor === "U" && sources.length > 0);
}

/** Some DDMs give a group a format, and some list a periodic group's member alone with type P. */
export function isGroup(entries: readonly DdmEntry[], index: number): boolean {
  const entry = entries[index];
  if (!entry || isDerived(entry)) return false;
  if (entry.type !== "P") return entry.type === "G";
  return !entry.format || (entries[index + 1]?.level ?? 0) > entry.level;
}

export function headingOf({ extras }: DdmEntry): string | undefined {
  return extras.find((extra) => extra.startsWith("HD="))?.slice(3);
}

/** The format and the length in bytes that an entry implies for its field. */
export function storageOf({ format, length, decimals }: DdmEntry): { format: Format; length: number } {
  switch (format) {
    case "U":
      return { format: "W", length: length * 2 };
    case "N":
      return { format: "U", length: length + decimals };
    case "P":
      return { format: "P", length: length + decimals && Math.floor((length + decimals) / 2) + 1 };
    case "I":
      return { format: "F", length };
    case "F":
      return { format: "G", length };
    case "B":
      return { format: "B", length };
    case "D":
      return { format: "P", length: 4 };
    case "T":
      return { format: "P", length: 7 };
    case "L":
      return { format: "B", length: 1 };
    default:
      return { format: "A", length };
  }
}

const optionsByLetter: Readonly<Record<string, readonly FieldOption[]>> = {
  D: ["DE"],
  U: ["DE", "UQ"],
  N: ["NU"],
  F: ["FI"],
  M: ["NC"],
  R: ["NC", "NN"],
};

/** The options that an elementary entry implies. */
export function optionsOf({ descriptor, suppression, type }: DdmEntry): FieldOption[] {
  const multiple: FieldOption[] = type === "M" ? ["MU"] : [];
  return [...(optionsByLetter[descriptor] ?? []), ...(optionsByLetter[suppression] ?? []), ...multiple];
}
