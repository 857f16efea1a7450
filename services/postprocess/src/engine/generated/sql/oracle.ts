import { InputError, utf8 } from "@inverta/encoding";
import { type Column, rowBytesOf } from "../../layout/columns.ts";
import { type DateType, dataNameOf, type OutputLayout } from "../../layout/model.ts";
import {
  type Dialect,
  encodingName,
  type GeneratedText,
  type LoadPlan,
  lines,
  list,
  loadPlan,
  shellScript,
} from "./load-plan.ts";

const characterSets = {
  [utf8.number]: "AL32UTF8",
  819: "WE8ISO8859P1",
  923: "WE8ISO8859P15",
  1252: "WE8MSWIN1252",
  437: "US8PC437",
  850: "WE8PC850",
  37: "WE8EBCDIC37",
  500: "WE8EBCDIC500",
};
const textLengthMax = 4000;

function textType(length: number): string {
  return length > textLengthMax ? "clob" : `varchar2(${length} char)`;
}

/** Oracle has no type for a time of day. */
function convertDate({ parts, fractionDigits, utc }: DateType, text: string): string {
  if (parts === "time") return text;
  if (parts === "date") return `to_date(${text}, 'YYYY-MM-DD')`;
  const mask = `YYYY-MM-DD HH24:MI:SS${fractionDigits > 0 ? ".FF" : ""}`;
  return utc
    ? `from_tz(to_timestamp(rtrim(${text}, 'Z'), '${mask}'), 'UTC')`
    : `to_timestamp(${text}, '${mask}')`;
}

const dialect: Dialect = {
  product: "Oracle",
  nameLengthMax: 30,
  columnsMax: 1000,
  digitsMax: 38,
  quote: (name) => `"${name}"`,
  typeOf(value) {
    if (value.kind === "text") return textType(value.length);
    if (value.kind === "number") return `number(${value.precision}, ${value.scale})`;
    if (value.kind !== "date") return value.kind === "float" ? "binary_double" : "number(1)";
    const timestamp = `timestamp(${value.fractionDigits})${value.utc ? " with time zone" : ""}`;
    return { date: "date", time: textType(8), timestamp }[value.parts];
  },
  convert(value, staged) {
    const text = `trim(${staged})`;
    if (value.kind === "date") return convertDate(value, text);
    if (value.kind === "logical")
      return `case upper(substr(${text}, 1, 1)) when 'T' then 1 when 'F' then 0 end`;
    return `${value.kind === "float" ? "to_binary_double" : "to_number"}(${text})`;
  },
  unescape: (text) => `to_char(unistr(replace(${text}, '\\u', '\\')))`,
};

function controlFile(layout: OutputLayout, { staging, staged, order }: LoadPlan): string {
  const { page, lineEnd, delimiter } = layout;
  const hex = (text: string): string => `X'${Buffer.from(page.encode(text), "latin1").toString("hex")}'`;
  const isFixed = layout.format === "fixed";
  if (!isFixed && page.ebcdic)
    throw new InputError("the scripts for Oracle load EBCDIC only from fixed-length rows");
  const rowBytes = rowBytesOf(staged.map(({ column }) => column)) + lineEnd.length;
  const fields = staged.map(({ name, column: { start, bytes }, length }) =>
    // The limit is in bytes, of which a character may take four.
    isFixed
      ? `${name} POSITION(${start}:${start + bytes - 1}) CHAR(${bytes})`
      : `${name} CHAR(${Math.min(length * 4, 2 ** 20)})`,
  );
  return lines(
    `OPTIONS (ERRORS=0${isFixed ? "" : ", SKIP=1"})`,
    "LOAD DATA",
    `CHARACTERSET ${encodingName(layout, dialect.product, characterSets)}`,
    "LENGTH SEMANTICS BYTE",
    `INFILE '${dataNameOf(layout)}' "${isFixed ? `FIX ${rowBytes}` : `STR ${hex(lineEnd)}`}"`,
    "TRUNCATE",
    "PRESERVE BLANKS",
    `INTO TABLE ${staging}`,
    ...(isFixed
      ? []
      : [
          `FIELDS CSV WITH EMBEDDED TERMINATED BY ${hex(delimiter)} OPTIONALLY ENCLOSED BY '"'`,
          "TRAILING NULLCOLS",
        ]),
    `(\n${list(isFixed ? fields : [...fields, `${order} RECNUM`])}\n)`,
  );
}

export function oracleFiles(layout: OutputLayout, columns: readonly Column[]): GeneratedText[] {
  const plan = loadPlan(layout, columns, dialect);
  const { format } = layout;
  const staged = plan.staged.map(({ name, length }) => `${name} ${textType(length)}`);
  if (format === "csv") staged.push(`${plan.order} number(19)`);
  const script = (...statements: string[]): string =>
    lines(
      "whenever sqlerror exit failure rollback",
      "whenever oserror exit failure rollback",
      ...statements,
      "exit",
    );
  const usage = [
    `Loads and applies ${dataNameOf(layout)}. Run ${layout.name}.oracle-tables.sql once before.`,
    "The argument is the logon, best one from a wallet, such as /@warehouse.",
  ];
  return [
    {
      ending: "oracle-tables.sql",
      text: script(
        `create table ${plan.target} (\n${list(plan.definitions)}\n);`,
        `create table ${plan.staging} (\n${list(staged)}\n);`,
      ),
    },
    { ending: "oracle.ctl", text: controlFile(layout, plan) },
    {
      ending: "oracle-apply.sql",
      text: script("alter session set nls_numeric_characters = '.,';", ...plan.apply, "commit;"),
    },
    {
      ending: "oracle.sh",
      text: shellScript(
        usage,
        `sqlldr userid="$1" control=${layout.name}.oracle.ctl`,
        `sqlplus -L -S "$1" @${layout.name}.oracle-apply.sql`,
      ),
    },
  ];
}
