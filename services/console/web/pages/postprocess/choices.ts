import { DateStyle, GeneratedKind } from "@inverta/api/postprocess/v1/layout";
import { Format, Mode } from "@inverta/api/postprocess/v1/profile";
import type { Choices } from "../../ui/fields.tsx";

// The first of each list is the service's default.
export const modes: Choices = [
  [Mode.DELTA, "Delta"],
  [Mode.FIRST_LAST, "First and last"],
  [Mode.ALL, "All images"],
];

export const formats: Choices = [
  [Format.FIXED, "Fixed length"],
  [Format.CSV, "CSV"],
  [Format.JSONL, "JSON lines"],
  [Format.PARQUET, "Parquet"],
];

export const dateStyles: Choices = [
  [DateStyle.ISO, "2024-02-29"],
  [DateStyle.COMPACT, "20240229"],
  [DateStyle.STORED, "As stored"],
];

export const generated: Choices = [
  [GeneratedKind.COBOL, "COBOL copybook"],
  [GeneratedKind.DDM, "DDM"],
  [GeneratedKind.DSX, "DataStage"],
  [GeneratedKind.POSTGRESQL, "PostgreSQL"],
  [GeneratedKind.ORACLE, "Oracle"],
  [GeneratedKind.SQLSERVER, "SQL Server"],
];

export function textOf(choices: Choices, value: number | undefined): string | undefined {
  return (choices.find(([each]) => each === value) ?? choices[0])?.[1];
}
