import { readFileSync } from "node:fs";
import { clone, create, fromJsonString } from "@bufbuild/protobuf";
import {
  DateStyle,
  type FieldOptions,
  FieldOptionsSchema,
  GeneratedKind,
  type LayoutOptions,
  LayoutOptionsSchema,
  LineEnd,
} from "@inverta/api/postprocess/v1/layout";
import { decodeTextFile } from "@inverta/encoding";
import { type Command, Option } from "commander";
import { UsageError } from "../failure.ts";

/** What commander makes of the flags that `addLayoutOptions` adds. */
export interface LayoutFlags {
  layout?: string;
  fields?: string[];
  omit?: string[];
  occurrences?: string[];
  counts?: string[];
  signs?: string[];
  width?: string[];
  userWidth?: string;
  mask?: string[];
  escape?: string[];
  stored?: string[];
  frozen?: boolean;
  suppressZeros?: boolean;
  names?: "long" | "short";
  dates?: keyof typeof dateStyles;
  timeDifferential?: string;
  lineEnd?: keyof typeof lineEnds;
  delimiter?: string;
  outputCodePage?: string;
  native?: boolean;
  spreadsheetSafe?: boolean;
  generate?: string[];
  table?: string;
}

const dateStyles = { iso: DateStyle.ISO, compact: DateStyle.COMPACT, stored: DateStyle.STORED };
const lineEnds = { lf: LineEnd.LF, crlf: LineEnd.CRLF, none: LineEnd.NONE };
const generatedKinds = new Map([
  ["cobol", GeneratedKind.COBOL],
  ["dsx", GeneratedKind.DSX],
  ["ddm", GeneratedKind.DDM],
  ["oracle", GeneratedKind.ORACLE],
  ["sqlserver", GeneratedKind.SQLSERVER],
  ["postgresql", GeneratedKind.POSTGRESQL],
  ["options", GeneratedKind.OPTIONS],
]);
const kindNames = [...generatedKinds.keys()].join(", ");

const list = (text: string, earlier: string[] = []): string[] => [
  ...earlier,
  ...text.split(",").map((item) => item.trim()),
];
const repeated = (text: string, earlier: string[] = []): string[] => [...earlier, text];

export function addLayoutOptions(command: Command): Command {
  return command
    .option("--layout <path>", "layout options from a file, as --generate options writes it")
    .option("--fields <names>", "write only these fields and groups", list)
    .option("--omit <names>", "leave these fields and groups out", list)
    .option("--occurrences <limits>", "values or occurrences to keep: FIELD=N, or N for all others", list)
    .option("--counts <names>", "write the count (C*) of these MU fields and periodic groups, or all", list)
    .option("--signs <names>", "give these numbers a sign position, or all", list)
    .option("--width <widths>", "FIELD=N: bytes of text, or digits of a number", list)
    .option("--user-width <bytes>", "the length of the user ID in fixed-length rows")
    .option("--mask <mask>", "FIELD=MASK, such as ZZ,ZZ9.99- or DD.MM.YYYY; may be repeated", repeated)
    .option(
      "--escape <names>",
      "write these fields' control characters as \\uXXXX in fixed-length rows",
      list,
    )
    .option("--stored <names>", "write these fields as stored, whatever the DDM says", list)
    .option("--frozen", "take nothing from the data, and fail on a value that does not fit")
    .option("--suppress-zeros", "write blanks for leading zeros")
    .addOption(new Option("--names <names>", "short ignores the DDM").choices(["long", "short"]))
    .addOption(new Option("--dates <style>", "how dates are written").choices(Object.keys(dateStyles)))
    .option("--time-differential <offset>", "add this to times, such as +01:00 or -05:00")
    .addOption(new Option("--line-end <end>", "what ends a row").choices(Object.keys(lineEnds)))
    .option("--delimiter <character>", "what goes between columns: a character, or tab")
    .option("--output-code-page <number>", "the code page of the rows, instead of UTF-8")
    .option("--native", "no format conversion: packed and binary values, and the file's code page")
    .option("--spreadsheet-safe", "let no CSV cell run as a formula")
    .option("--generate <kinds>", `files to write from the layout: ${kindNames}`, list)
    .option("--table <name>", "the name of the target table, COBOL record and DDM");
}

/** The flags, laid over the `--layout` file or else over `base`. */
export function parseLayoutOptions(flags: LayoutFlags, base?: LayoutOptions): LayoutOptions {
  const start = flags.layout === undefined ? base : readLayoutFile(flags.layout);
  const options = start ? clone(LayoutOptionsSchema, start) : create(LayoutOptionsSchema);
  applyFieldFlags(flags, options);
  options.fields = flags.fields ?? options.fields;
  options.omit.push(...(flags.omit ?? []));
  options.frozen ||= flags.frozen ?? false;
  options.suppressZeros ||= flags.suppressZeros ?? false;
  options.native ||= flags.native ?? false;
  options.spreadsheetSafe ||= flags.spreadsheetSafe ?? false;
  options.table = flags.table ?? options.table;
  if (flags.userWidth !== undefined) options.userWidth = wholeNumber("--user-width", flags.userWidth);
  if (flags.names) options.shortNames = flags.names === "short";
  if (flags.dates) options.dates = dateStyles[flags.dates];
  if (flags.lineEnd) options.lineEnd = lineEnds[flags.lineEnd];
  if (flags.delimiter !== undefined) options.delimiter = flags.delimiter === "tab" ? "\t" : flags.delimiter;
  if (flags.outputCodePage !== undefined) {
    const isUtf8 = /^utf-?8$/i.test(flags.outputCodePage);
    options.codePage = isUtf8 ? 1208 : wholeNumber("--output-code-page", flags.outputCodePage);
  }
  if (flags.timeDifferential !== undefined)
    options.timeDifferentialMinutes = minutesOf(flags.timeDifferential);
  if (flags.generate) options.generate = flags.generate.map(generatedKind);
  return options;
}

function applyFieldFlags(flags: LayoutFlags, options: LayoutOptions): void {
  const fields = new Map(Object.entries(options.fieldOptions));
  const field = (name: string): FieldOptions => {
    const found = fields.get(name) ?? create(FieldOptionsSchema);
    fields.set(name, found);
    return found;
  };
  for (const limit of flags.occurrences ?? []) {
    if (/^\d+$/.test(limit)) options.occurrences = wholeNumber("--occurrences", limit);
    else {
      const [name, value] = assignment("--occurrences", limit);
      field(name).occurrences = wholeNumber("--occurrences", value);
    }
  }
  for (const name of flags.counts ?? []) {
    if (name === "all") options.counts = true;
    else field(name).count = true;
  }
  // A frozen layout says of each number that it has no sign, which would outweigh "all".
  if (flags.signs?.includes("all")) for (const own of fields.values()) own.sign = undefined;
  for (const name of flags.signs ?? []) {
    if (name === "all") options.signs = true;
    else field(name).sign = true;
  }
  for (const [name, value] of (flags.width ?? []).map((text) => assignment("--width", text)))
    field(name).width = wholeNumber("--width", value);
  for (const [name, mask] of (flags.mask ?? []).map((text) => assignment("--mask", text)))
    field(name).mask = mask;
  for (const name of flags.escape ?? []) field(name).escape = true;
  for (const name of flags.stored ?? []) field(name).stored = true;
  options.fieldOptions = Object.fromEntries(fields);
}

function readLayoutFile(path: string): LayoutOptions {
  try {
    return fromJsonString(LayoutOptionsSchema, decodeTextFile(readFileSync(path)));
  } catch (error) {
    throw new UsageError(`--layout ${path}: ${error instanceof Error ? error.message : String(error)}`);
  }
}

function assignment(flag: string, text: string): [string, string] {
  const [, name, value] = /^([^=]+)=(.+)$/s.exec(text) ?? [];
  if (!name || !value) throw new UsageError(`${flag} needs FIELD=VALUE, not ${JSON.stringify(text)}`);
  return [name.trim(), value];
}

function wholeNumber(flag: string, text: string): number {
  if (/^\s*0*[1-9]\d{0,8}$/.test(text)) return Number(text);
  throw new UsageError(`${flag} needs a whole number from 1, not ${JSON.stringify(text)}`);
}

function minutesOf(offset: string): number {
  const [, sign, hours, minutes = "0"] = /^([-+]?)([01]?\d|2[0-3])(?::([0-5]\d))?$/.exec(offset) ?? [];
  if (!hours) throw new UsageError("--time-differential needs hours and minutes, such as +01:00 or -05:30");
  return (sign === "-" ? -1 : 1) * (Number(hours) * 60 + Number(minutes)) || 0;
}

function generatedKind(name: string): GeneratedKind {
  const kind = generatedKinds.get(name.toLowerCase());
  if (kind === undefined) throw new UsageError(`--generate knows ${kindNames}; not ${JSON.stringify(name)}`);
  return kind;
}
