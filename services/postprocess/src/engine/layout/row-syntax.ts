import { GeneratedKind, type LayoutOptions, LineEnd } from "@inverta/api/postprocess/v1/layout";
import { type CodePage, codePage, InputError, quoteInput, utf8 } from "@inverta/encoding";
import { type Format, isFlat, type RowSyntax } from "./model.ts";

/** What would break a line, or be lost among the padding. */
export const unsafeInFixedRows = /[\p{Cc}\u2028\u2029]| $/u;
/** psql cuts a line at a NUL, and takes a line of `\.` for the end of the data, even within quotes. */
const unsafeForPsql = /\0|\n\\\.\r?\n/;

const minutesInDay = 24 * 60;

function checkSuitsFormat(options: LayoutOptions, format: Format): void {
  const { native, delimiter, lineEnd } = options;
  const faults: [boolean, string][] = [
    [native && format !== "fixed", "native values need the fixed format"],
    [native && options.suppressZeros, "native values cannot have their zeros suppressed"],
    [options.spreadsheetSafe && format !== "csv", "only CSV can be made spreadsheet-safe"],
    [lineEnd === LineEnd.NONE && format !== "fixed", "only fixed-length rows can do without a line end"],
    [delimiter !== "" && !isFlat(format), "only fixed-length rows and CSV have a delimiter"],
    [
      delimiter !== "" && !/^[\t!#$%&*,/;<>?^_|~]$/.test(delimiter),
      `the delimiter is a tab or one of !#$%&*,/;<>?^_|~, not ${quoteInput(delimiter)}`,
    ],
    [Math.abs(options.timeDifferentialMinutes) >= minutesInDay, "the time differential must be below a day"],
  ];
  for (const [found, reason] of faults) if (found) throw new InputError(reason);
}

function pageOf(options: LayoutOptions, format: Format, filePage: CodePage): CodePage {
  if (options.codePage === 0) return options.native ? filePage : utf8;
  const page = codePage(options.codePage);
  if (page === utf8) return page;
  if (!isFlat(format)) throw new InputError("JSON lines and Parquet are always in UTF-8");
  if (!page.singleByte) throw new InputError("rows are written in UTF-8 or a code page of single bytes");
  return page;
}

function lineEndOf({ lineEnd, native }: LayoutOptions, format: Format): string {
  if (lineEnd === LineEnd.LF) return "\n";
  if (lineEnd === LineEnd.CRLF || format === "csv") return "\r\n";
  return lineEnd === LineEnd.NONE || native ? "" : "\n";
}

function unsafeTextOf({ native, generate }: LayoutOptions, format: Format): RegExp | undefined {
  if (format === "fixed") return native ? undefined : unsafeInFixedRows;
  return format === "csv" && generate.includes(GeneratedKind.POSTGRESQL) ? unsafeForPsql : undefined;
}

export function rowSyntax(options: LayoutOptions, format: Format, filePage: CodePage): RowSyntax {
  checkSuitsFormat(options, format);
  return {
    page: pageOf(options, format, filePage),
    delimiter: options.delimiter || (format === "csv" ? "," : ""),
    lineEnd: lineEndOf(options, format),
    unsafeText: unsafeTextOf(options, format),
  };
}
