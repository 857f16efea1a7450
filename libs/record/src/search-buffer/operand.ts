// One term of a search buffer, resolved against a file.
import { type FieldTerm, Response, ResponseError, type SearchTerm } from "@inverta/call";
import { occurrencesMax } from "@inverta/fdt";
import type { Source } from "../descriptors/source.ts";
import { plainType, type ValueType } from "../fields.ts";
import type { FileLayout } from "../file-layout.ts";
import {
  type BufferForm,
  bufferForm,
  dateTimeForm,
  formatFault,
  lengthFault,
} from "../values/buffer-form.ts";
import type { QualifiedTerm } from "./daylight-terms.ts";

/** A term that takes a value from the value buffer. */
export interface Operand {
  readonly term: FieldTerm;
  readonly source: Source;
  /** The source's type, or that of an indicator. */
  readonly type: ValueType;
  readonly form: BufferForm;
  /** The daylight offset that goes with the value. */
  readonly daylight?: Operand | undefined;
}

/** Response 61. */
export function refuse(term: SearchTerm, reason: string): never {
  const field = term.kind === "field" ? term.name : undefined;
  const message = `In the search buffer at offset ${term.offset}${field ? `, field ${field}` : ""}: ${reason}`;
  throw new ResponseError(Response.searchBufferError, message, { field, offset: term.offset, buffer: "S" });
}

function operandOf(term: FieldTerm, source: Source): Operand {
  const type = term.aspect === "value" ? source.type : plainType(term.name, source.type.storage, "F", 2);
  if (term.editMask !== undefined) refuse(term, "an edit mask cannot be used in a search");
  const form = dateTimeForm(type, bufferForm(type, term), term.dateTimeMask);
  if (typeof form === "string") refuse(term, form);
  const fault = formatFault(type, form, "write") ?? lengthFault(type, form);
  if (fault) refuse(term, fault);
  return { term, source, type, form };
}

function daylightOperand(term: FieldTerm, source: Source): Operand {
  if (!source.type.zoned) refuse(term, "D needs a TZ field");
  if ((term.comparator ?? "EQ") !== "EQ") refuse(term, "a daylight offset takes no comparator");
  return operandOf(term, source);
}

export function resolveOperand(layout: FileLayout, term: QualifiedTerm): Operand {
  if (term.kind === "list") refuse(term, "a saved list can be joined only by D, R and Y");
  const { name, occurrence, aspect, comparator = "EQ" } = term;
  const source = layout.source(name);
  if (!source) refuse(term, layout.field(name) ? "a group cannot be searched" : "the file has no such field");
  if (aspect === "daylight") refuse(term, `a daylight offset goes with a value, as in ${name},D,${name}D`);
  if (occurrence !== undefined && !source.periodicGroup) refuse(term, "only a periodic field takes an index");
  if (occurrence !== undefined && (occurrence < 1 || occurrence > occurrencesMax)) {
    refuse(term, `occurrences run from 1 to ${occurrencesMax}`);
  }
  if (aspect === "null") {
    if (source.kind !== "field" || !source.parents[0]?.nullable) refuse(term, "S needs an NC field");
    if (comparator !== "EQ" && comparator !== "NE") refuse(term, "a null test takes only EQ or NE");
  } else if (source.type.prefixBytes > 1 && !layout.descriptor(name)) {
    refuse(term, "an LA or LB field cannot be searched unless it is a descriptor");
  }
  if (source.kind === "phonetic" && comparator !== "EQ") refuse(term, "a phonetic descriptor takes only EQ");
  return { ...operandOf(term, source), daylight: term.daylight && daylightOperand(term.daylight, source) };
}
