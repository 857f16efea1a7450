// Works out from a CSV file's first rows how it was saved: its delimiter, and where its header is.
import { type ByteString, InputError, quoteInput, stripTrailing } from "@inverta/encoding";
import type { Form } from "../contract.ts";
import { foldName } from "../field-names.ts";
import type { Column, Columns } from "./columns.ts";
import { type Cell, type Row, RowDecoder, RowSplitter, type RowSyntax } from "./rows.ts";

export interface Dialect {
  readonly syntax: RowSyntax;
  readonly columns: Column[];
  readonly header: Row | undefined;
  /** The records of the sample. */
  readonly rows: Cell[][];
}

export interface Sample {
  readonly bytes: ByteString;
  readonly firstLine: number;
  readonly isWhole: boolean;
  /** From the user, or from a line `sep=;`. */
  readonly delimiter: string;
}

interface Reading {
  readonly delimiter: string;
  /** Not the empty ones. */
  readonly rows: Row[];
}

const delimiters = [",", ";", "\t", "|"];
/** The header is among so many rows. */
const headerRowsMax = 50;

export function isEmptyRow({ cells }: Row): boolean {
  return cells.every((cell) => cell === null || cell.trim() === "");
}

/** Undefined if the sample has no rows. */
export function findDialect(
  sample: Sample,
  form: Form,
  columns: Columns,
  notes: string[],
): Dialect | undefined {
  const readings = (sample.delimiter ? [sample.delimiter] : delimiters).map((delimiter) => {
    const splitter = new RowSplitter({ delimiter, quotes: true }, sample.firstLine);
    const rows = splitter.push(sample.bytes, sample.isWhole).filter((row) => !isEmptyRow(row));
    return { delimiter, rows };
  });
  if (sample.isWhole && /^[\s,;|"]*$/.test(stripTrailing(sample.bytes, "\x1a"))) return undefined;
  const { reading, header } =
    form.fields.length > 0 ? byFieldList(readings, form, columns) : byHeader(readings, form, columns);
  const { delimiter, rows } = reading;
  const above = rows.filter(({ line }) => line < (header?.line ?? 0));
  const recordLike = above.find((row) => filled(row) > 1 && filled(row) >= filled(header as Row));
  if (recordLike) {
    throw new InputError(
      `the row may be a record, but stands above the header in line ${header?.line}; move it, or give --skip-lines`,
      { line: recordLike.line },
    );
  }
  if (above.length > 0)
    notes.push(`the header is in line ${header?.line}, and what stands above it was passed over`);
  const padded = header?.source.includes(`${delimiter} `) ?? false;
  try {
    return {
      syntax: { delimiter, quotes: true, padded },
      columns: columns.of(
        header && form.fields.length === 0 ? withoutEmptyEnd(textsOf(header)) : form.fields,
      ),
      header,
      rows: rows.filter(({ line }) => line > (header?.line ?? 0)).map(textsOf),
    };
  } catch (error) {
    throw error instanceof InputError && form.fields.length === 0 ? error.at({ line: header?.line }) : error;
  }
}

/** A fault in the encoding is reported when the row is read in earnest. */
function textsOf(row: Row): string[] {
  try {
    return new RowDecoder().cells(row, true).map((cell) => cell ?? "");
  } catch {
    return row.cells.map((cell) => cell ?? "");
  }
}

function withoutEmptyEnd(texts: string[]): string[] {
  return texts.slice(0, texts.findLastIndex((text) => text.trim() !== "") + 1);
}

function filled({ cells }: Row): number {
  return cells.filter((cell) => cell?.trim()).length;
}

/** The header is the first row with the most field names. */
function byHeader(readings: Reading[], form: Form, columns: Columns): { reading: Reading; header: Row } {
  let best: { reading: Reading; header: Row; names: number } | undefined;
  for (const reading of readings) {
    for (const header of reading.rows.slice(0, headerRowsMax)) {
      const names = textsOf(header).filter((text) => columns.isKnown(text)).length;
      if (names > (best?.names ?? 0)) best = { reading, header, names };
    }
  }
  // A record with a value that happens to be a name is no header, and its other values must not be quoted as headings.
  if (best && (form.ignoreUnknownColumns || 2 * best.names >= filled(best.header))) return best;
  throw new InputError(
    `no row names ${best ? "only " : ""}the file's fields${best ? " (--ignore-unknown-columns allows others)" : ""}. ` +
      "If the input has no header, list its columns with --fields; " +
      "if its delimiter is not a comma, a semicolon, a tab or |, give --delimiter",
  );
}

/** The delimiter is the one that gives the most rows as many cells as the list has names. */
function byFieldList(
  readings: Reading[],
  { fields }: Form,
  columns: Columns,
): { reading: Reading; header?: Row } {
  const fits = ({ cells }: Row): boolean =>
    cells.length >= fields.length && cells.slice(fields.length).every((cell) => !cell?.trim());
  const scores = readings.map(({ rows }) => rows.filter(fits).length);
  const top = Math.max(...scores);
  const [reading, rival] = readings.filter((_, at) => scores[at] === top) as [Reading, ...Reading[]];
  const [first] = reading.rows;
  if (rival && top === 0 && first) {
    throw new InputError(
      `no delimiter gives the row the ${fields.length} cells that --fields names; give --delimiter`,
      {
        line: first.line,
      },
    );
  }
  if (rival && top > 0 && fields.length > 1) {
    const [one, other] = [reading.delimiter, rival.delimiter].map(quoteInput);
    throw new InputError(`the delimiter may be ${one} or ${other}; give --delimiter`);
  }
  const names = (row: Row): string[] => withoutEmptyEnd(textsOf(row));
  const header = reading.rows
    .slice(0, headerRowsMax)
    .find(
      (row) =>
        fits(row) &&
        fields.every((name, at) => name === "-" || foldName(name) === foldName(names(row)[at] ?? "")),
    );
  // One cell alone may well be a value that happens to be a name.
  if (header && (fields.length > 1 || header === first)) return { reading, header };
  if (first && names(first).length > 1 && names(first).every((text) => columns.isKnown(text))) {
    throw new InputError(
      "the row looks like a header, but not that of --fields; leave --fields out, or give --skip-lines",
      {
        line: first.line,
      },
    );
  }
  return { reading };
}
