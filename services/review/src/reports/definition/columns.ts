import type { ReportField } from "@inverta/api/review/v1/report_definition";
import type { Field, NumberField } from "../fields/field.ts";
import type { SummaryFunction } from "./names.ts";

const AVERAGE_PLACES_MIN = 3;
const COST_PLACES = 4;

export interface Column {
  readonly name: string;
  /** Undefined for the total cost, and for a DBID that the definition does not have. */
  readonly field: Field | undefined;
  readonly role: "KEY" | "ROW" | "COST" | "TOTAL_COST" | SummaryFunction;
  readonly decimals: number;
  /** Of its key or value, or -1. */
  readonly index: number;
}

interface Chosen<Kind extends Field = Field> {
  readonly entry: ReportField;
  readonly field: Kind;
}

function placesOf(field: Field): number {
  if (field.type === "number") return field.places ?? field.decimals;
  return field.type === "row" ? (field.decimals ?? 0) : 0;
}

function valueColumns({ entry, field }: Chosen<NumberField>, index: number, isKey: boolean): Column[] {
  const roles = [...entry.functions] as Column["role"][];
  if (roles.length === 0 && field.ofRow) roles.push(field.ofRow);
  if (entry.price !== undefined) roles.push("COST");
  const places: Partial<Record<Column["role"], number>> = {
    AVG: Math.max(placesOf(field), AVERAGE_PLACES_MIN),
    PCT: 1,
    RATE: Math.max(placesOf(field), 1),
    COST: COST_PLACES,
  };
  return roles.map((role) => ({
    name: role === (field.ofRow ?? "SUM") && !isKey ? entry.name : `${entry.name}_${role}`,
    field,
    role,
    decimals: places[role] ?? placesOf(field),
    index,
  }));
}

/** DBID, the keys, and then the rest. A sum goes by its field's plain name, unless that field is a key too. */
export function columnsOf(
  enabled: readonly Chosen[],
  keys: readonly Chosen[],
  values: readonly Chosen<NumberField>[],
): Column[] {
  const columns = keys.map(
    ({ entry, field }, index): Column => ({
      name: entry.name,
      field,
      role: "KEY",
      decimals: placesOf(field),
      index,
    }),
  );
  if (!enabled.some(({ field }) => field.name === "DBID")) {
    columns.unshift({ name: "DBID", field: undefined, role: "KEY", decimals: 0, index: -1 });
  }
  for (const { entry, field } of enabled) {
    const index = values.findIndex((value) => value.entry === entry);
    const value = values[index];
    const isKey = keys.some((key) => key.entry === entry);
    if (value) columns.push(...valueColumns(value, index, isKey));
    if (field.type === "row") {
      columns.push({ name: entry.name, field, role: "ROW", decimals: placesOf(field), index: -1 });
    }
  }
  if (columns.some(({ role }) => role === "COST")) {
    columns.push({
      name: "TOTAL_COST",
      field: undefined,
      role: "TOTAL_COST",
      decimals: COST_PLACES,
      index: -1,
    });
  }
  return columns;
}
