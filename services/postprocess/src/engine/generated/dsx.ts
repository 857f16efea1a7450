// A table definition in DataStage's export format.
import type { Column } from "../layout/columns.ts";
import { dataNameOf, decimalsOf, type OutputLayout, precisionOf } from "../layout/model.ts";
import { NameGiver, plainWords } from "../layout/names.ts";

/** ODBC's codes. */
const sqlTypes = {
  char: 1,
  decimal: 3,
  integer: 4,
  double: 8,
  date: 9,
  time: 10,
  timestamp: 11,
  varchar: 12,
  longVarchar: -1,
};
const digitsMax = 38;
/** The format wants a date. A fixed one keeps the file the same from run to run. */
const [day, time] = ["2000-01-01", "00.00.00"];

function typeOf(column: Column, { format }: OutputLayout): [type: number, precision: number, scale: number] {
  const text = format === "fixed" ? sqlTypes.char : sqlTypes.varchar;
  if (column.role === "count") return [sqlTypes.integer, column.bytes, 0];
  if (column.role !== "value")
    return [column.role === "header" && column.digits ? sqlTypes.decimal : text, column.bytes, 0];
  const { field, bytes } = column;
  const { type } = field;
  if (field.mask) return [text, bytes, 0];
  if (type.kind === "float") return [sqlTypes.double, bytes, 0];
  if (type.kind === "date" && !type.utc) return [sqlTypes[type.parts], bytes, type.fractionDigits];
  if (type.kind === "logical") return [text, format === "fixed" ? 1 : "false".length, 0];
  if (type.kind === "number" || (type.kind === "binary" && format === "csv")) {
    const digits = precisionOf(field);
    return digits > digitsMax
      ? [text, Math.max(bytes, digits), 0]
      : [sqlTypes.decimal, digits, decimalsOf(field)];
  }
  return Number.isFinite(bytes) ? [text, bytes, 0] : [sqlTypes.longVarchar, 0, 0];
}

function block(
  kind: string,
  properties: Record<string, string | number>,
  inner: readonly string[] = [],
): string[] {
  const lines = Object.entries(properties).map(
    ([name, value]) => `${name} "${String(value).replace(/[\\"]/g, "\\$&")}"`,
  );
  return [`BEGIN ${kind}`, ...[...lines, ...inner].map((line) => `   ${line}`), `END ${kind}`];
}

export function dsx(layout: OutputLayout, columns: readonly Column[]): string {
  const clean = (text: string): string => plainWords(text, "_").replace(/^(?=\d\w*[A-Z])/, "F_");
  const names = new NameGiver({ lengthMax: 128, separator: "_", clean });
  const subrecords = columns.flatMap((column) => {
    const { role, stem, key, indexes } = column;
    const [type, precision, scale] = typeOf(column, layout);
    const canBeBlank =
      role === "value" &&
      (column.field.nullable || column.field.type !== column.field.storedType || layout.format === "csv");
    return block("DSSUBRECORD", {
      Name: names.give(
        role === "header" ? `CDC_${stem}` : stem,
        key,
        role === "indicator" ? [...indexes, "NULL"] : indexes,
      ),
      SqlType: type,
      Precision: precision,
      Scale: scale,
      Nullable: canBeBlank ? 1 : 0,
      KeyPosition: role === "header" && stem.toUpperCase() === "ISN" ? 1 : 0,
      DisplaySize: layout.format === "fixed" ? column.bytes : precision,
      LevelNo: 0,
      Occurs: 0,
      SignOption: 0,
      SyncIndicator: 0,
    });
  });
  const header = {
    CharacterSet: "CP1252",
    ExportingTool: "Inverta",
    ToolVersion: 8,
    ServerName: "",
    ToolInstanceID: "",
    MDISVersion: "1.0",
    Date: day,
    Time: time,
    ServerVersion: "8.1",
  };
  const table = {
    Identifier: `Sequential\\Inverta\\${clean(layout.table)}`,
    DateModified: day,
    TimeModified: time,
    OLEType: "CMetaTable",
    Readonly: 0,
    ShortDesc: `The rows of ${dataNameOf(layout)}`,
    Version: 8,
    QuoteChar: layout.format === "csv" ? "034" : "000",
    Multivalued: 0,
    SPErrorCodes: ";",
    Columns: "CMetaColumn",
  };
  return [
    ...block("HEADER", header),
    ...block("DSTABLEDEFS", {}, block("DSRECORD", table, subrecords)),
    "",
  ].join("\r\n");
}
