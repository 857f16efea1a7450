import type { FieldDefinition, Format } from "../model.ts";
import { type DdmEntry, digitsMax } from "./model.ts";

type NaturalType = Pick<DdmEntry, "format" | "length">;

/** The inverse of `storageOf`. A number of variable length gets all the digits that it can have. */
export function naturalTypeOf(format: Format, length: number): NaturalType {
  if (format === "U") return { format: "N", length: length || digitsMax };
  if (format === "P")
    return { format, length: length === 0 ? digitsMax : Math.min(length * 2 - 1, digitsMax) };
  if (format === "W") return { format: "U", length: Math.ceil(length / 2) };
  if (format === "F") return { format: "I", length };
  return { format: format === "G" ? "F" : format, length };
}

function naturalType({ format, length, dateTimeMask }: FieldDefinition): NaturalType {
  if (dateTimeMask === "NATDATE") return { format: "D", length: 6 };
  if (dateTimeMask === "NATTIME") return { format: "T", length: 12 };
  return format ? naturalTypeOf(format, length) : { format, length: 0 };
}

/** Weaker options first. */
const suppressions = { NU: "N", FI: "F", NC: "M", NN: "R" };
const descriptors = { DE: "D", UQ: "U" };

/** The entry that says no more and no less than the FDT. */
export function entryOfField(field: FieldDefinition, longName: string, line = 0): DdmEntry {
  const { name, level, format, options } = field;
  const letter = (letters: Readonly<Record<string, string>>): string =>
    Object.entries(letters).findLast(([option]) => options.some((own) => own === option))?.[1] ?? "";
  const groupType = options.includes("PE") ? "P" : "G";
  const fieldType = options.includes("MU") ? "M" : "";
  return {
    line,
    type: format ? fieldType : groupType,
    level,
    name,
    longName,
    ...naturalType(field),
    decimals: 0,
    suppression: letter(suppressions),
    descriptor: letter(descriptors),
    remark: "",
    extras: format && field.length === 0 && !"PU".includes(format) ? ["DY"] : [],
    sources: [],
  };
}
