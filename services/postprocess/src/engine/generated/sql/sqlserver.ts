import { utf8 } from "@inverta/encoding";
import type { Column } from "../../layout/columns.ts";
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

const codePages = {
  [utf8.number]: "65001",
  819: "28591",
  923: "28605",
  1252: "1252",
  437: "437",
  850: "850",
};
const textLengthMax = 4000;

function textType(length: number): string {
  return `nvarchar(${length > textLengthMax ? "max" : length})`;
}

function typeOf(value: SqlValue): string {
  if (value.kind === "text") return textType(value.length);
  if (value.kind === "number") return `decimal(${value.precision}, ${value.scale})`;
  if (value.kind !== "date") return value.kind === "float" ? "float" : "bit";
  const timestamp = `${value.utc ? "datetimeoffset" : "datetime2"}(${value.fractionDigits})`;
  return { date: "date", time: "time(0)", timestamp }[value.parts];
}

const dialect: Dialect = {
  product: "SQL Server",
  nameLengthMax: 128,
  columnsMax: 1024,
  digitsMax: 38,
  quote: (name) => `[${name.toLowerCase()}]`,
  typeOf,
  convert(value, staged) {
    if (value.kind === "logical") return `case ${staged} when 'T' then 1 when 'F' then 0 end`;
    return `cast(nullif(ltrim(rtrim(${staged})), '') as ${typeOf(value)})`;
  },
  unescape: (text) => `dbo.inverta_unescape(${text})`,
};

const unescapeFunction = String.raw`create or alter function dbo.inverta_unescape(@text nvarchar(max)) returns nvarchar(max) as
begin
  declare @at bigint = charindex(N'\u', @text collate Latin1_General_BIN2);
  while @at > 0
  begin
    set @text = stuff(@text, @at, 6, nchar(convert(int, convert(varbinary(2), substring(@text, @at + 2, 4), 2))));
    set @at = charindex(N'\u', @text collate Latin1_General_BIN2, @at + 1);
  end;
  return @text;
end;
go`;

/** Fields have lengths and no terminators, so that text may hold the delimiter. What lies between is skipped. */
function formatFile({ delimiter, lineEnd }: OutputLayout, { staged }: LoadPlan): string {
  const fields = staged.flatMap(({ name, column }, index) => {
    const own = { bytes: column.bytes, place: index + 1, name: name.slice(1, -1) };
    const after = index === staged.length - 1 ? lineEnd : delimiter;
    return after === "" ? [own] : [own, { bytes: after.length, place: 0, name: "skipped" }];
  });
  const fieldLines = fields.map(({ bytes, place, name }, index) =>
    [index + 1, "SQLCHAR", 0, bytes, '""', place, name, '""'].join("\t"),
  );
  return ["13.0", fields.length, ...fieldLines, ""].join("\r\n");
}

export function sqlServerFiles(layout: OutputLayout, columns: readonly Column[]): GeneratedText[] {
  const plan = loadPlan(layout, columns, dialect);
  const { target, staging, staged } = plan;
  const anyEscaped = columns.some((column) => column.role === "value" && column.field.escaped);
  const sqlcmd = (ending: string): string => `sqlcmd -b "$@" -i ${layout.name}.sqlserver-${ending}.sql`;
  const page = encodingName(layout, dialect.product, codePages);
  const usage = [
    `Loads and applies ${dataNameOf(layout)}. Arguments go to both sqlcmd and bcp, such as -S server -d database -U user.`,
  ];
  return [
    {
      ending: "sqlserver-tables.sql",
      text: lines(
        `if object_id(N'${target}', N'U') is null`,
        `create table ${target} (\n${list(plan.definitions)}\n);`,
        `drop table if exists ${staging};`,
        `create table ${staging} (\n${list(staged.map(({ name, length }) => `${name} ${textType(length)}`))}\n);`,
        "go",
        ...(anyEscaped ? [unescapeFunction] : []),
      ),
    },
    { ending: "sqlserver.fmt", text: formatFile(layout, plan) },
    {
      ending: "sqlserver-apply.sql",
      text: lines("set xact_abort on;", "begin transaction;", ...plan.apply, "commit;", "go"),
    },
    {
      ending: "sqlserver.sh",
      text: shellScript(
        usage,
        sqlcmd("tables"),
        `bcp ${staging.slice(1, -1)} in ${dataNameOf(layout)} -f ${layout.name}.sqlserver.fmt -C ${page} -e ${layout.name}.sqlserver.err "$@"`,
        "# bcp can skip rows and still succeed.",
        `if [ -s ${layout.name}.sqlserver.err ]; then echo "bcp refused rows: see ${layout.name}.sqlserver.err" >&2; exit 1; fi`,
        sqlcmd("apply"),
      ),
    },
  ];
}
