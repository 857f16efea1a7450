import { decimalsOf, type FieldName, type NumericFieldName } from "./fields.ts";

export type SummaryFunction = "SUM" | "AVG" | "MIN" | "MAX";

/** A summary report, as plain data. */
export interface ReportDefinition {
  readonly name: string;
  readonly description: string;
  /** Commands that agree in all of these share a row. Outermost first; DBID always precedes them. */
  readonly keys: readonly FieldName[];
  readonly values: readonly {
    readonly field: NumericFieldName;
    readonly functions: readonly SummaryFunction[];
  }[];
}

export interface Column {
  readonly name: string;
  readonly field: FieldName;
  readonly role: "KEY" | SummaryFunction;
  readonly decimals: number;
}

const AVERAGE_DECIMALS_MIN = 3;

export function keysOf(definition: ReportDefinition): FieldName[] {
  return [...new Set<FieldName>(["DBID", ...definition.keys])];
}

/** A sum goes by its field's plain name, unless that field is a key too. */
export function columnsOf(definition: ReportDefinition): Column[] {
  const keys = keysOf(definition);
  return [
    ...keys.map((field): Column => ({ name: field, field, role: "KEY", decimals: decimalsOf(field) })),
    ...definition.values.flatMap(({ field, functions }) =>
      functions.map((role) => ({
        name: role === "SUM" && !keys.includes(field) ? field : `${field}_${role}`,
        field,
        role,
        decimals: Math.max(decimalsOf(field), role === "AVG" ? AVERAGE_DECIMALS_MIN : 0),
      })),
    ),
  ];
}
