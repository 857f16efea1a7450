// The flags that say how records are written down. Most are named as DataForm's fields are.
import { extname } from "node:path";
import type { DataForm } from "@inverta/api/utilities/v1/data_form";
import { type Command, Option } from "commander";
import { wholeNumber } from "../../options.ts";

// Spelled out in the order of DataFormat, so that asking for help loads no reader.
const formats = [
  "jsonl",
  "csv",
  "mainframe",
  "open-systems",
  "separated",
  "compressed",
  "adabas-compressed",
] as const;
const framings = ["rdw", "blocked", "none", "elength", "ilength", "e4length", "i4length", "lf", "crlf"];

type Format = (typeof formats)[number];
type FormInit = Partial<Omit<DataForm, `$${string}`>>;
type Direction = "input" | "output";

export type FormFlags = Record<string, unknown> & {
  format?: Format;
  names?: "long" | "short";
  byteOrder?: "big" | "little";
};

const byExtension: Record<string, Partial<FormFlags>> = {
  ".jsonl": { format: "jsonl" },
  ".ndjson": { format: "jsonl" },
  ".json": { format: "jsonl" },
  ".csv": { format: "csv" },
  ".tsv": { format: "csv", delimiter: "\t" },
  ".cmp": { format: "compressed" },
};

function number(flags: string, help: string, max: number): Option {
  return new Option(flags, help).argParser(wholeNumber(1, max));
}

function named(signs: Record<string, string>): (text: string) => string {
  return (text) => signs[text.toLowerCase()] ?? text;
}

function optionGroups(direction: Direction): Record<string, Option[]> {
  const only = (wanted: Direction, options: Option[]): Option[] => (wanted === direction ? options : []);
  return {
    "Format:": [
      new Option("--format <format>", `of the ${direction} (default: by its extension, else jsonl)`).choices(
        direction === "input" ? formats : formats.slice(0, -1),
      ),
      new Option(
        "--names <kind>",
        "short means the FDT's names and values as stored, even with a DDM",
      ).choices(["long", "short"]),
      new Option(
        "--fields <list>",
        "only these fields, in this order; also the columns of CSV without a header",
      ).argParser((text) => text.split(",").map((name) => name.trim())),
      new Option(
        "--with-isn",
        "each record has its ISN, which decompressed records then begin with (USERISN, ISN)",
      ),
      number("--code-page <number>", "of the text (UACODE)", 65_535),
    ],
    "CSV:": [
      new Option("--delimiter <sign>", "such as ; or tab; also of separated values (SEPARATOR)").argParser(
        named({ tab: "\t", "\\t": "\t" }),
      ),
      new Option("--exact-text", "no apostrophe guards text that a spreadsheet would run as a formula"),
      ...only("input", [
        new Option("--decimal-mark <sign>", "point or comma, where 1,234 could be either").argParser(
          named({ point: ".", comma: "," }),
        ),
        new Option("--date-order <order>", "of dates such as 01/02/2024").choices(["dmy", "mdy"]),
        number("--skip-lines <count>", "pass over the first lines", 100_000),
        new Option("--ignore-unknown-columns", "pass over columns that name no field"),
      ]),
    ],
    "Decompressed records:": [
      new Option(
        "--framing <framing>",
        "what parts them (default: rdw for mainframe, elength for open-systems)",
      ).choices(framings),
      number("--record-length <bytes>", "they have this fixed length (RECFM=F)", 0xff_ffff).conflicts(
        "framing",
      ),
      new Option(
        "--byte-order <order>",
        "of binary numbers (default: big for mainframe, else little)",
      ).choices(["big", "little"]),
      number(
        "--wide-code-page <number>",
        "of W fields (UWCODE; default: 4091, UTF-8; a mainframe's is 4095)",
        65_535,
      ),
      number("--count-bytes <number>", "of MU and PE counts, 1 or 2 (MUPECOUNT; default: 1)", 2),
      new Option("--always-counts", "there are counts even where the FDT says MU(n) or PE(n)"),
      new Option("--null-indicators", "two bytes precede each NC value"),
      new Option("--format-buffer <text>", "in place of the FDT's order and lengths (FORMAT)"),
      new Option("--time-zone <zone>", "of TZ fields (TZ; default: UTC)"),
      new Option("--daylight", "a daylight offset follows each TZ value (DST)"),
      ...only("input", [new Option("--ignore-surplus", "pass over bytes that follow the last field")]),
      ...only("output", [
        new Option("--truncate", "cut text to its standard length (TRUNCATE)"),
        new Option("--empty-nulls", "write a null as blanks or zeros"),
      ]),
    ],
  };
}

export function addFormOptions(command: Command, direction: Direction): Command {
  for (const [group, options] of Object.entries(optionGroups(direction)))
    for (const option of options) command.addOption(option.helpGroup(group));
  return command;
}

/** `fallback` is for a path whose extension says nothing. Without one, the service decides. */
export function formOf(flags: FormFlags, direction: Direction, path = "", fallback?: Format): FormInit {
  const implied = byExtension[extname(path).toLowerCase()] ?? {};
  const format = flags.format ?? implied.format ?? fallback;
  const given = Object.values(optionGroups(direction))
    .flat()
    .map((option): [string, unknown] => [option.attributeName(), flags[option.attributeName()]])
    .filter(([, value]) => value !== undefined);
  const { byteOrder, names, ...rest } = Object.fromEntries(given) as FormFlags;
  // An input's delimiter is detected, since extensions are often wrong about it.
  const delimiter = direction === "output" && format === "csv" ? implied.delimiter : undefined;
  return {
    ...(delimiter ? { delimiter: String(delimiter) } : {}),
    ...rest,
    format: (format ? formats.indexOf(format) + 1 : 0) as DataForm["format"],
    names: (names ? ["long", "short"].indexOf(names) + 1 : 0) as DataForm["names"],
    littleEndian: byteOrder && byteOrder === "little",
  };
}

export function isBinary({ format = 0 }: FormInit): boolean {
  return ["mainframe", "open-systems", "compressed"].includes(formats[format - 1] ?? "");
}
