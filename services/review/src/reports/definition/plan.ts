import type { ReportDefinition, ReportField } from "@inverta/api/review/v1/report_definition";
import { nucleusPlan } from "../../pulse/nucleus-reports.ts";
import { BUFFER_KINDS } from "../fields/buffers.ts";
import {
  BUFFER_BYTES_MAX,
  type BufferKind,
  type CommandField,
  type Field,
  type NumberField,
  showBytes,
} from "../fields/field.ts";
import { findField, isSegment } from "../fields/index.ts";
import type { LoggedCommand } from "../logged-command.ts";
import type { KeyValue } from "../rows/row.ts";
import { compileRules, type Rules } from "../rules/compile.ts";
import { type Column, columnsOf } from "./columns.ts";
import type { DisplayOrder } from "./names.ts";

const SUMMARY_ENTRIES = 999_999;
const DETAIL_ENTRIES = 1000;

export interface Key {
  readonly entry: ReportField;
  readonly field: CommandField;
  readonly read: (command: LoggedCommand) => KeyValue | readonly string[];
}

export interface Value {
  readonly entry: ReportField;
  readonly field: NumberField;
  readonly hasHistogram: boolean;
  readonly read: (command: LoggedCommand) => number;
}

/** A definition, compiled once so that no command pays for reading it. */
export interface Plan {
  readonly selects: Rules["selects"];
  readonly keys: readonly Key[];
  readonly values: readonly Value[];
  readonly columns: readonly Column[];
  /** Every command is a row of its own. */
  readonly isPerCall: boolean;
  readonly keepsCalls: boolean;
  readonly displayBy: DisplayOrder;
  /** The index of the value that SUMFIELD orders by, or -1. */
  readonly rankedValue: number;
  readonly entries: number;
  /** Entries keeps the newest rows. */
  readonly wraps: boolean;
  /** Entries keeps the highest rows. */
  readonly isTop: boolean;
  readonly bufferBytes: ReadonlyMap<BufferKind, number>;
}

/** What ROUND raises to, in the units that the field reads. */
export function stepOf(field: NumberField, round: number): number {
  return Number((round * 10 ** field.decimals).toPrecision(15));
}

function numberReader({ round }: ReportField, field: NumberField): Value["read"] {
  const { read } = field;
  if (round === undefined) return read;
  const step = stepOf(field, round);
  return (command) => Math.ceil(read(command) / step) * step;
}

function keyReader(entry: ReportField, field: CommandField, isDetail: boolean): Key["read"] {
  if (field.type === "bytes") {
    const length = (!isDetail && field.buffer?.bytes) || BUFFER_BYTES_MAX;
    return (command) => showBytes(field.read(command).slice(0, length));
  }
  if (field.type !== "number") return field.read;
  const read = numberReader(entry, field);
  if (field.places === undefined) return read;
  // Values that look the same must share a row.
  const step = 10 ** (field.decimals - field.places);
  return (command) => Math.round(read(command) / step) * step;
}

function bufferBytesOf(definition: ReportDefinition, shown: Field[], rules: Rules): Map<BufferKind, number> {
  const needs = new Map<BufferKind, number>();
  for (const field of shown) {
    if (!field.buffer) continue;
    const { kind, bytes } = field.buffer;
    const needed = definition.detail && !isSegment(field) ? BUFFER_BYTES_MAX : bytes;
    needs.set(kind, Math.max(needs.get(kind) ?? 0, needed));
  }
  const logged = definition.options?.log?.buffers.map((name) => BUFFER_KINDS.get(name)) ?? [];
  for (const kind of [...logged, ...rules.fields.map(({ buffer }) => buffer?.kind)]) {
    if (kind) needs.set(kind, BUFFER_BYTES_MAX);
  }
  return needs;
}

/** The definition's fields and options must have been checked. Throws an InputError for bad rules. */
export function planOf(definition: ReportDefinition): Plan {
  if (definition.kind) return nucleusPlan(definition, planOf);
  const { detail, options } = definition;
  const rules = compileRules(definition.rules, definition);
  const enabled = definition.fields
    .filter(({ disabled }) => !disabled)
    .map((entry) => ({ entry, field: findField(entry.name) }));
  const keys: Key[] = [];
  const values: Value[] = [];
  for (const { entry, field } of enabled) {
    if (field.type === "row") continue;
    const isOfRow = field.type === "number" && field.ofRow !== undefined;
    const isSummed = isOfRow || entry.functions.length > 0 || entry.price !== undefined;
    if (!isOfRow && (entry.key || !isSummed))
      keys.push({ entry, field, read: keyReader(entry, field, detail) });
    if (isSummed && field.type === "number") {
      const hasHistogram = entry.functions.some((name) => /^P\d/.test(name));
      values.push({ entry, field, hasHistogram, read: numberReader(entry, field) });
    }
  }

  const columns = columnsOf(enabled, keys, values);
  const displayBy = (options?.displayBy || (detail ? "LINEAR" : "SORTED")) as DisplayOrder;
  const isPerCall =
    detail || keys.some(({ entry, field }) => field.name === "SEQUENCE" && entry.round === undefined);
  const wraps = detail || (options?.wrapping ?? false);
  const isRanked = displayBy === "SUMFIELD" || (displayBy === "USAGE" && !isPerCall);
  const shown = enabled.map(({ field }) => field);
  return {
    selects: rules.selects,
    keys,
    values,
    columns,
    isPerCall,
    keepsCalls: shown.some(({ name }) => name === "TRACEID"),
    displayBy,
    rankedValue: columns.find(({ role }) => role === "SUM")?.index ?? -1,
    entries: options?.entries || (detail ? DETAIL_ENTRIES : SUMMARY_ENTRIES),
    wraps,
    isTop: isRanked && !wraps && Boolean(options?.entries),
    bufferBytes: bufferBytesOf(definition, shown, rules),
  };
}

/** Equal for two definitions if the rows of one can be merged with those of the other. */
export function layoutOf(definition: ReportDefinition): string {
  const { keys, values, isPerCall } = planOf(definition);
  return JSON.stringify([
    definition.client,
    isPerCall,
    keys.map(({ entry, field }) => [field.name, entry.round]),
    values.map(({ entry, field, hasHistogram }) => [field.name, entry.round, hasHistogram]),
  ]);
}
