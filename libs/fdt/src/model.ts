export const formats = ["A", "W", "B", "F", "G", "P", "U"] as const;
export type Format = (typeof formats)[number];

/** The longest value of each format, in bytes, without LA or LB. */
export const formatBytesMax: Readonly<Record<Format, number>> = {
  A: 253,
  W: 253,
  B: 126,
  F: 8,
  G: 8,
  P: 15,
  U: 29,
};

/** Options that take no value, in canonical order. */
export const fieldOptions = [
  "DE",
  "UQ",
  "XI",
  "NU",
  "FI",
  "NC",
  "NN",
  "MU",
  "PE",
  "LA",
  "LB",
  "NB",
  "NV",
  "HF",
  "TR",
  "TZ",
  "CR",
] as const;
export type FieldOption = (typeof fieldOptions)[number];

export const dateTimeMasks = [
  "DATE",
  "TIME",
  "DATETIME",
  "TIMESTAMP",
  "NATDATE",
  "NATTIME",
  "UNIXTIME",
  "XTIMESTAMP",
] as const;
export type DateTimeMask = (typeof dateTimeMasks)[number];

export const systemKinds = ["TIME", "SESSIONID", "OPUSER", "SESSIONUSER", "JOBNAME"] as const;
export type SystemKind = (typeof systemKinds)[number];

export const occurrencesMax = 65_534;

interface Named {
  readonly name: string;
  /** From a DDM; the FDT's own syntax has none. */
  readonly longName?: string;
  /** A descriptor that is logically deleted: its index is kept up, but nothing can search it. */
  readonly disabled?: true;
}

/** A field or a group. */
export interface FieldDefinition extends Named {
  readonly level: number;
  /** Undefined for a group. */
  readonly format: Format | undefined;
  /** The standard length in bytes; 0 for a group or a variable length. */
  readonly length: number;
  readonly options: readonly FieldOption[];
  readonly dateTimeMask?: DateTimeMask;
  readonly systemKind?: SystemKind;
  /** The n of MU(n) or PE(n), which describes uncompressed input and limits nothing. */
  readonly inputOccurrences?: number;
  /** Logically deleted: still in stored and unloaded records, but not in ADACDC's. */
  readonly deleted?: true;
  /** Deleted here, and not in Adabas: only images have it, and no other form of the record. */
  readonly hidden?: true;
}

/** Bytes `from` to `to` of a parent, from 1: from the left in text, from the right in numbers. */
export interface ParentPart {
  readonly parent: string;
  readonly from: number;
  readonly to: number;
}

export const derivedOptions = ["PF", "MU", "NU", "PE", "LA", "LB", "HE", "UQ", "XI"] as const;
export type DerivedOption = (typeof derivedOptions)[number];

/** A subdescriptor has one part, a superdescriptor several. Sub- and superfields are the same without an index. */
export interface PartsDefinition extends Named {
  readonly kind: "sub" | "super" | "subfield" | "superfield";
  readonly parts: readonly ParentPart[];
  /** Only where the definition overrides the format that follows from the parents. */
  readonly format?: Format;
  readonly options: readonly DerivedOption[];
}

export interface PhoneticDefinition extends Named {
  readonly kind: "phonetic";
  readonly parent: string;
}

export interface CollationDefinition extends Named {
  readonly kind: "collation";
  readonly parent: string;
  readonly length?: number;
  readonly options: readonly DerivedOption[];
  /** The quoted locale, the strength and the like, as written. */
  readonly attributes: readonly string[];
  /** A mainframe's collation exit, in place of attributes. It cannot run here. */
  readonly exit?: number;
}

export interface HyperDefinition extends Named {
  readonly kind: "hyper";
  readonly exit: number;
  readonly parents: readonly string[];
  readonly length: number;
  readonly format: Format;
  readonly options: readonly DerivedOption[];
}

export type ReferentialAction = "refuse" | "cascade" | "set-null";

export interface ConstraintDefinition extends Named {
  readonly kind: "constraint";
  readonly foreignKey: string;
  readonly primaryFile: number;
  readonly primaryKey: string;
  readonly onDelete: ReferentialAction;
  readonly onUpdate: ReferentialAction;
}

export type DerivedDefinition =
  PartsDefinition | PhoneticDefinition | CollationDefinition | HyperDefinition | ConstraintDefinition;

/** ADACMP's or ADAFDU's parameters by upper-case keyword, as written. A keyword alone has the value "". */
export type FileParameters = Readonly<Record<string, string>>;

export interface Fdt {
  /** In order, groups included. */
  readonly fields: readonly FieldDefinition[];
  readonly derived: readonly DerivedDefinition[];
  /** Those that came with the definitions; `fileSettings` interprets them. */
  readonly parameters?: FileParameters;
}

export function isTextFormat(format: Format | undefined): boolean {
  return format === "A" || format === "W";
}

/** The lengths that F and G allow; undefined for the formats that take any up to their maximum. */
export function fixedLengthsOf(format: Format): readonly number[] | undefined {
  if (format === "F") return [1, 2, 4, 8];
  return format === "G" ? [4, 8] : undefined;
}

/** Every option as an FDT writes it. */
export function optionTexts(field: FieldDefinition): string[] {
  const count = field.inputOccurrences === undefined ? "" : `(${field.inputOccurrences})`;
  const texts: string[] = field.options.map((option) =>
    option === "MU" || option === "PE" ? option + count : option,
  );
  if (field.dateTimeMask) texts.push(`DT=E(${field.dateTimeMask})`);
  if (field.systemKind) texts.push(`SY=${field.systemKind}`);
  return texts;
}
