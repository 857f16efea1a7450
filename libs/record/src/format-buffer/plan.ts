// A format buffer resolved against a file: what to transfer, in order.
import { type Aspect, type Edition, type IndexRange, Response, ResponseError } from "@inverta/call";
import type { Source } from "../descriptors/source.ts";
import type { ElementaryField, PeriodicGroup, ValueType } from "../fields.ts";
import type { BufferForm } from "../values/buffer-form.ts";

/** Where an element stands in the format buffer. */
export interface Place {
  readonly name: string;
  readonly offset: number;
}

/** One thing to transfer about one field, in each occurrence that its step covers. */
export interface Cell extends Place {
  readonly aspect: Aspect;
  readonly field: ElementaryField;
  /** The field itself for a value; otherwise the type of the count, length, indicator or offset. */
  readonly type: ValueType;
  readonly form: BufferForm;
  /** Which values of an MU field. */
  readonly values: IndexRange | undefined;
  /** An MU field without an index: `values` is the next in turn, and an update replaces the list. */
  readonly successive: boolean;
}

export interface CellsStep {
  readonly kind: "cells";
  readonly group: PeriodicGroup | undefined;
  readonly occurrences: IndexRange | undefined;
  readonly cells: readonly Cell[];
}

export interface DerivedStep extends Place {
  readonly kind: "derived";
  readonly source: Source;
  readonly form: BufferForm;
  readonly occurrences: IndexRange | undefined;
  readonly values: IndexRange | undefined;
}

export interface OccurrenceCountStep extends Place {
  readonly kind: "occurrence-count";
  readonly group: PeriodicGroup;
  readonly type: ValueType;
  readonly form: BufferForm;
}

export type Step =
  | CellsStep
  | DerivedStep
  | OccurrenceCountStep
  | { readonly kind: "blanks"; readonly offset: number; readonly count: number }
  | { readonly kind: "text"; readonly offset: number; readonly text: string };

export const meaningSubcode = {
  badBlanks: 1,
  unknownField: 4,
  multipleMisused: 6,
  notDescriptor: 7,
  notLong: 11,
  longWithAll: 12,
  noTimeZone: 18,
  unreadable: 24,
  noDateTime: 30,
  notLargeObject: 32,
} as const;

export const unusableSubcode = { update: 1, descriptorRead: 5, fixedPointLength: 6 } as const;

export function formatError(response: number, place: Place, reason: string, subcode: number): ResponseError {
  const { name: field, offset } = place;
  const message = `In the format buffer at offset ${offset}, field ${field}: ${reason}`;
  return new ResponseError(response, message, { subcode, field, offset, buffer: "F" });
}

/** Response 41. */
export function refuse(place: Place, reason: string, subcode = 0): never {
  throw formatError(Response.formatBufferError, place, reason, subcode);
}

/** `1-N`, whose size depends on the record. */
export function isOpenRange(range: IndexRange | undefined): boolean {
  return range !== undefined && range.to === "N" && range.from !== "N";
}

/** `*`: the value at its own length, with no prefix. */
export function isBare(form: BufferForm): boolean {
  return form.length === 0 && form.prefixBytes === 0 && !form.segment;
}

/** Response 44. */
export function refuseUse(place: Place, reason: string, subcode: number): never {
  throw formatError(Response.formatBufferUnusable, place, reason, subcode);
}

export function cellsOf(steps: readonly Step[]): Cell[] {
  return steps.flatMap((step) => (step.kind === "cells" ? step.cells : []));
}

/** The first index, from 1, that a range reads from a list of `count`. */
export function firstIndex(range: IndexRange, count: number): number {
  return range.from === "N" ? Math.max(count, 1) : range.from;
}

/** Of an empty list, `1-N` gives nothing on open systems and one empty item on mainframes. */
export function lastIndex(range: IndexRange, count: number, edition: Edition): number {
  if (range.to !== "N") return range.to;
  return range.from === "N" || edition === "mainframe" ? Math.max(count, 1) : count;
}
