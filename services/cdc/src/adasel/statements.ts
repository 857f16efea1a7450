// ADASEL's statements as they were written. Fields and values get their meaning only from an FDT.
import type { AdaselLayout } from "@inverta/sequential";
import type { Place, Token } from "./scanner.ts";

export interface Statements {
  /** TEST: check them, and read nothing. */
  readonly test: boolean;
  readonly lineSize: number;
  readonly pageSize: number;
  readonly selections: readonly Selection[];
  /** The n of each EXPAn, ascending. */
  readonly outputs: readonly number[];
}

export type SelectionKind = "ALL" | "BI" | "AI" | "NEW" | "DELETED" | "NEWDEL" | "UPDATED";

export interface Selection {
  readonly kind: SelectionKind;
  /** Undefined for FROM USER. */
  readonly file: number | undefined;
  readonly filePlace: Place;
  readonly fromMicros: number;
  /** The first moment that is too late. */
  readonly untilMicros: number;
  readonly filter: Condition | undefined;
  readonly instructions: readonly Instruction[];
}

/** It holds if all criteria of any one list do. */
export type Condition = readonly (readonly Criterion[])[];

export type Comparator = "EQ" | "NE" | "GT" | "GE" | "LT" | "LE";

export interface ValueRange {
  readonly low: Token;
  readonly high: Token;
}

export interface Criterion {
  /** A field with its indexes, ISN, USERDATA, USERID or USERTID. */
  readonly object: Token;
  readonly comparator: Comparator;
  /** Only EQ has more than one value. */
  readonly values: ValueRange;
  readonly except: ValueRange | undefined;
}

export type DisplayItem =
  | { readonly kind: "text"; readonly text: string }
  | { readonly kind: "all"; readonly hex: boolean }
  | { readonly kind: "value" | "count"; readonly object: Token; readonly hex: boolean };

export interface Display {
  readonly kind: "display";
  readonly items: readonly DisplayItem[];
  readonly images: "BEFORE" | "BOTH" | undefined;
  readonly header: boolean;
}

interface Branches {
  readonly whenTrue: readonly Instruction[];
  readonly whenFalse: readonly Instruction[];
}

export type Instruction =
  | Display
  | { readonly kind: "output"; readonly layout: AdaselLayout; readonly output: number }
  | { readonly kind: "skip"; readonly lines: number }
  | { readonly kind: "newPage" }
  | ({ readonly kind: "if"; readonly condition: Condition } & Branches)
  | ({ readonly kind: "ifChanges"; readonly object: Token } & Branches);
