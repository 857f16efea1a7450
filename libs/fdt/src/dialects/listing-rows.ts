// The rows of a printed FDT, whose cells are parted by a lone I.
import { InputError, quoteInput } from "@inverta/encoding";
import { expandTabs, upperCase } from "../source-text.ts";

/** A row with the rows that continue it. */
export interface ListingRow {
  readonly line: number;
  /** A level, or in upper case a type such as SUPER. */
  readonly head: string;
  readonly name: string;
  readonly length: string;
  readonly format: string;
  options: string;
  /** The cells after the options. */
  readonly rest: string[];
  /** Open systems have no sub- and superfields, so their table does not show DE. */
  readonly impliesDescriptor: boolean;
}

export interface ListedFile {
  readonly name: string;
  readonly file: number;
  readonly rows: ListingRow[];
  /** Where the listing states it. */
  fieldCount?: number;
  fault?: InputError;
}

const types = "SUB|SUPER|PHON(?:ETIC)?|COLL?|HYPER|FOREIGN|PRIMARY";
const rowStart = new RegExp(`^(?:[01-] +)?(\\d{1,2}|${types})$`, "i");
const partedRow = /^(?:[0|] *)?0?[1-7] +[I|] +[A-Z][A-Z\d] +[I|](?: |$)/i;
const fieldHeading = /^[1I| ]*LEV(?:EL)?[ I|]+NAME[ I|]+LEN|^NAME +LENGTH +FORMAT +OPTIONS/i;
const fileHeading = /\bFILE:? +(\d{1,5}) *(?:\( *([^\s()]*) *\)|FIELD DEFINITION)/i;
const plainRow = new RegExp(`^(\\d{1,2}|${types}) +(\\w\\w)(?: +(\\d+)(?: +([A-Z]))?)?(?: +(.*))?$`, "i");

export function isFdtListingLine(line: string): boolean {
  const text = expandTabs(line).trim();
  return partedRow.test(text) || fieldHeading.test(text);
}

/** A table that was copied from a page has lost its dividers, and only the order of its cells is left. */
function plainCells(text: string): string[] | undefined {
  const [, head = "", name = "", length = "", format = "", tail = text] = plainRow.exec(text) ?? [];
  if (!head && !/^(?:DELETED +FIELD|DT[=(]\S+|SY=\S+|\w\w *\([-\d ,]+\).*)$/i.test(text)) return undefined;
  const rest = head && tail === text ? "" : tail;
  // The options end where a parent, or the "parent of" column, starts.
  const end = rest.search(
    /\b(?:(?:SU[BP]|SUPER|PHON|HYP|HYPER|COL)(?:DE|FN)\b|(?!DT|MU|PE)\w\w *\(|CDX|(?:\w\w *= *)?PHON)/i,
  );
  return [head, name, length, format, end < 0 ? rest : rest.slice(0, end), end < 0 ? "" : rest.slice(end)];
}

function cellsOf(text: string): string[] | undefined {
  const cells = text.replace(/^\|(?=.*\|$)/, "").split(/(?<![^ ])I(?![^ ])|\|/i);
  return cells.length > 2 ? cells.map((cell) => cell.trim()) : plainCells(text);
}

/** The files of a report. Titles, page headings and other tables are passed over. */
export function readRows(lines: readonly string[]): ListedFile[] {
  let current: ListedFile = { name: "", file: 0, rows: [] };
  const files = [current];
  let inTable = false;
  let impliesDescriptor = false;
  let above: ListingRow | undefined;
  for (const [index, raw] of lines.entries()) {
    const text = expandTabs(raw).trim();
    const line = index + 1;
    const [, file, name = ""] = fileHeading.exec(text) ?? [];
    if (file && Number(file) !== current.file) {
      current = { name: upperCase(name), file: Number(file), rows: [] };
      files.push(current);
      inTable = false;
      above = undefined;
    }
    const total = /TOTAL +FIELDS[ .]+(\d+)/i.exec(text)?.[1];
    if (total) current.fieldCount = Number(total);
    if (/^[I| ]*TYPE[ I|]+NAME\b/i.test(text)) impliesDescriptor = /PARENT +FIELD/i.test(text);
    inTable ||= isFdtListingLine(text);
    const cells = inTable ? cellsOf(text) : undefined;
    const [first = "", short = "", length = "", format = "", options = "", ...rest] = cells ?? [];
    const head = rowStart.exec(first)?.[1];
    if (head) {
      above = { line, head: upperCase(head), name: short, length, format, options, rest, impliesDescriptor };
      current.rows.push(above);
    } else if (cells && above && first + short + length + format === "") {
      above.options += ` ${options}`;
      above.rest.push(...rest);
    } else if (inTable && /^(?:\S{0,2} *[I|] +\w\w +[I|] +\d|\d\d? +(?:[I|]|\w\w) )/i.test(text)) {
      current.fault ??= new InputError(`${quoteInput(text)} is not a whole row of the table`, { line });
    } else if (/DELETED +FIELD/i.test(text) && cells && above) above.options += " DELETED FIELD";
  }
  return files.filter(({ rows, fault }) => rows.length > 0 || fault);
}
