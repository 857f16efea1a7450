import { InputError, utf8 } from "@inverta/encoding";
import { type Column, rowBytesOf } from "../../layout/columns.ts";
import { dataNameOf, type OutputLayout } from "../../layout/model.ts";
import {
  type Dialect,
  encodingName,
  type GeneratedText,
  type LoadPlan,
  lines,
  list,
  loadPlan,
  type SqlValue,
  shellScript,
} from "./load-plan.ts";

const encodings = { [utf8.number]: "UTF8", 819: "LATIN1", 923: "LATIN9", 1252: "WIN1252" };

function typeOf(value: SqlValue): string {
  switch (value.kind) {
    case "text":
      return "text";
    case "number":
      if (value.scale > 0 || value.precision > 18) return `numeric(${value.precision}, ${value.scale})`;
      return value.precision > 9 ? "bigint" : "integer";
    case "float":
      return "double precision";
    case "logical":
      return "boolean";
    case "date":
      return value.utc ? "timestamptz" : value.parts;
  }
}

const dialect: Dialect = {
  product: "PostgreSQL",
  nameLengthMax: 63,
  columnsMax: 1600,
  digitsMax: 1000,
  quote: (name) => `"${name.toLowerCase()}"`,
  typeOf,
  convert: (value, staged) => `cast(nullif(trim(${staged}), '') as ${typeOf(value)})`,
  // Text cannot hold a NUL, so that one escape stays as it is.
  unescape: (text) => String.raw`unistr(replace(${text}, E'\\u0000', E'\\u005cu0000'))`,
};

function loadCsv(layout: OutputLayout, { staging, staged }: LoadPlan, encoding: string): string[] {
  const delimiter = layout.delimiter === "\t" ? String.raw`E'\t'` : `'${layout.delimiter}'`;
  const how = `format csv, header true, delimiter ${delimiter}, encoding '${encoding}'`;
  return [
    `\\copy ${staging} (${staged.map(({ name }) => name).join(", ")}) from '${dataNameOf(layout)}' with (${how})`,
  ];
}

/** COPY knows no fixed lengths. It reads whole lines, as CSV with marks that no row has, and SQL cuts them. */
function loadFixed(layout: OutputLayout, { staging, staged }: LoadPlan, encoding: string): string[] {
  if (layout.lineEnd === "") throw new InputError("psql loads only rows that have a line end");
  const rowBytes = rowBytesOf(staged.map(({ column }) => column));
  const how = String.raw`format csv, delimiter E'\x01', quote E'\x02', encoding '${encoding}'`;
  const cuts = staged.map(
    ({ column }) => `convert_from(substr(bytes, ${column.start}, ${column.bytes}), '${encoding}')`,
  );
  return [
    "create temporary table cdc_lines (",
    `  line text not null constraint rows_have_${rowBytes}_bytes check (length(convert_to(line, '${encoding}')) = ${rowBytes})`,
    ");",
    `\\copy pg_temp.cdc_lines from '${dataNameOf(layout)}' with (${how})`,
    `insert into ${staging}`,
    `select\n${list(cuts)}`,
    `from (select convert_to(line, '${encoding}') as bytes from pg_temp.cdc_lines offset 0) encoded;`,
    "drop table pg_temp.cdc_lines;",
  ];
}

export function postgresqlFiles(layout: OutputLayout, columns: readonly Column[]): GeneratedText[] {
  const plan = loadPlan(layout, columns, dialect);
  const { target, staging, staged, order } = plan;
  const encoding = encodingName(layout, dialect.product, encodings);
  const isCsv = layout.format === "csv";
  const stagedDefinitions = staged.map(({ name }) => `${name} text`);
  if (isCsv) stagedDefinitions.push(`${order} bigint generated always as identity`);
  const scripts = [
    {
      ending: "postgresql-tables.sql",
      text: lines(
        "set client_min_messages = warning;",
        `create table if not exists ${target} (\n${list(plan.definitions)}\n);`,
        `drop table if exists ${staging};`,
        `create unlogged table ${staging} (\n${list(stagedDefinitions)}\n);`,
      ),
    },
    {
      ending: "postgresql-load.sql",
      text: lines(`truncate ${staging};`, ...(isCsv ? loadCsv : loadFixed)(layout, plan, encoding)),
    },
    { ending: "postgresql-apply.sql", text: lines(...plan.apply) },
  ];
  const files = scripts.map(({ ending }) => `  --file ${layout.name}.${ending}`).join(" \\\n");
  const usage = [
    `Loads and applies ${dataNameOf(layout)} in one transaction. Arguments go to psql, such as the database's URL.`,
  ];
  const command = `exec psql --no-psqlrc --set ON_ERROR_STOP=1 --single-transaction \\\n${files} "$@"`;
  return [...scripts, { ending: "postgresql.sh", text: shellScript(usage, command) }];
}
