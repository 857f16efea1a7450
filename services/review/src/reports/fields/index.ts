import { InputError, quoteInput } from "@inverta/encoding";
import { nearest } from "../nearest.ts";
import { bufferFields, SEGMENT_COUNT, segmentFields } from "./buffers.ts";
import { callerFields } from "./caller.ts";
import { controlBlockFields } from "./control-block.ts";
import { executionFields, waitFields } from "./execution.ts";
import type { Field } from "./field.ts";
import { rowFields } from "./row.ts";
import { statisticsFields } from "./statistics.ts";
import { timeFields } from "./time.ts";

export const MAINFRAME_FIELDS: readonly string[] =
  `ABALLOC ABDATE ABENT ABPCT ABSIZE ABTIME ABUSED ACINAME BUFFWAIT CALLPGM CPUID CQUQADDR IOCOMP IOLIST IOPHYS
  IORABN IOVOLSER JMREDATE JOBCLASS LUNAME LWPALLOC LWPENT LWPMAX LWPMXENT LWPPCT LWPSIZE LWPUSED STEPNAME SVC
  THREADSW TID TRUENAME UOWID`.split(/\s+/);
const MAINFRAME_ALIASES = ["CURENPGM"];

/** The fields as they are listed, where FBSEGnn stands for all segments of its buffer. */
export const fieldsByCategory: ReadonlyMap<string, readonly Field[]> = new Map([
  ["Control block", controlBlockFields],
  [
    "Buffers",
    [
      ...bufferFields,
      ...segmentFields
        .filter((_, index) => index % SEGMENT_COUNT === 0)
        .map((field) => ({ ...field, name: field.name.replace("01", "nn") })),
    ],
  ],
  ["Execution", executionFields],
  ["Waits", waitFields],
  ["Caller", callerFields],
  ["Time", timeFields],
  ["Row", rowFields],
  ["Nucleus", statisticsFields],
]);

const fieldsByName = new Map(
  [
    ...[...fieldsByCategory.values()].flat().filter(({ name }) => !name.endsWith("nn")),
    ...segmentFields,
  ].flatMap((field) => [field.name, ...field.aliases].map((name) => [name, field] as const)),
);

export function isSegment(field: Field): boolean {
  return segmentFields.includes(field);
}

/** By its name or an alias, in any case. Throws an InputError that names the nearest field. */
export function findField(name: string): Field {
  const wanted = name.trim().toUpperCase();
  const field = fieldsByName.get(wanted);
  if (field) return field;
  if (MAINFRAME_FIELDS.includes(wanted) || MAINFRAME_ALIASES.includes(wanted)) {
    throw new InputError(`${wanted} exists only on the mainframe`);
  }
  throw new InputError(
    `there is no field ${quoteInput(name)}; the nearest is ${nearest(wanted, fieldsByName.keys())}`,
  );
}

/** Throws an InputError if this kind of report has no value for the field. */
export function checkAvailable(field: Field, report: { detail: boolean; client: boolean }): void {
  if (field.only === "summary" && report.detail) throw new InputError(`${field.name} is only for summaries`);
  if (field.only === "client" && !report.client)
    throw new InputError(`${field.name} is only for client reports`);
  if (field.buffer && report.client)
    throw new InputError(`a client report has no buffers, so no ${field.name}`);
}
