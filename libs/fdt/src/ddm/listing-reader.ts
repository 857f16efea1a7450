import { InputError, quoteInput } from "@inverta/encoding";
import { type EntryCells, EntryList, isEndLine } from "./entry-list.ts";
import { type Ddm, suppressionLetters } from "./model.ts";

const header = /^DB: *(\d+) +FILE: *(\d+)(?: *- *(?!DEFAULT SEQ)(\S+))?/i;
const banner = /^T +L +DB +NAME\b/i;
const fieldStart = /^ *(?:([A-Z]) +)?(\d{1,2}) +(?=\S\S +\S)/;

// Columns, counted from the short name, so that an indented or trimmed line reads the same.
const formatColumn = 37;
const suppressionColumn = 45;
const descriptorColumn = 47;

/** Expands tabs, and drops a line number. */
function clean(line: string): string {
  let text = "";
  for (const [index, piece] of line.split("\t").entries())
    text += (index === 0 ? "" : " ".repeat(8 - (text.length % 8))) + piece;
  return text
    .replace(/\s/g, " ")
    .replace(/^ *\d{4}(?!\d)/, "")
    .trimEnd();
}

export function isListingLine(line: string): boolean {
  const text = clean(line).trim();
  return header.test(text) || banner.test(text);
}

/** Cells are told apart by their order, and by their column only where the order leaves a doubt. */
function cellsOf(text: string): EntryCells | undefined {
  const [start, type = "", level = ""] = fieldStart.exec(text) ?? [];
  if (start === undefined) return undefined;
  const words = [...text.slice(start.length).matchAll(/\S+/g)];
  const [name = "", longName = ""] = words.splice(0, 2).map(([word]) => word);
  const take = (pattern: RegExp, columnMax: number): string => {
    const [next] = words;
    if (!next || next.index > columnMax || !pattern.test(next[0])) return "";
    words.shift();
    return next[0];
  };
  const isGroup = type === "G" || type === "P";
  const isAligned =
    words[0]?.index === formatColumn || (isGroup && (words[0]?.index ?? 0) > formatColumn + 3);
  const limit = (column: number): number => (isAligned ? column : Number.POSITIVE_INFINITY);
  const formatAndLength = take(/^[A-Z](?:\d[\d.,]*)?$/, limit(formatColumn));
  const length = formatAndLength.slice(1) || take(/^[\d.,]/, limit(suppressionColumn - 1));
  take(/^\(?DYNAMIC\)?$/, limit(suppressionColumn - 1));
  const suppression = take(
    isAligned ? /^[A-Z]$/ : new RegExp(`^[${suppressionLetters}]$`),
    limit(suppressionColumn),
  );
  const descriptor = take(/^[A-Z]$/, limit(descriptorColumn));
  const remark = words[0] ? text.slice(start.length + words[0].index) : "";
  const format = formatAndLength.slice(0, 1);
  if (format && !length && /^\S*\d/.test(remark) && (words[0]?.index ?? 0) < suppressionColumn)
    return {
      type,
      level,
      name,
      longName,
      format,
      length: words[0]?.[0] ?? "",
      suppression,
      descriptor,
      remark,
    };
  return { type, level, name, longName, format, length, suppression, descriptor, remark };
}

interface Listed {
  readonly name: string;
  readonly database: number;
  readonly file: number;
  readonly defaultSequence: string;
  readonly list: EntryList;
  type: string;
}

function begin(text: string): Listed {
  const [, database = 0, file = 0, name = ""] = header.exec(text) ?? [];
  const defaultSequence = /DEFAULT SEQUENCE: *(\w\w)\b/i.exec(text)?.[1] ?? "";
  const list = new EntryList();
  return { name, database: Number(database), file: Number(file), defaultSequence, type: "ADABAS", list };
}

/** The DDMs of a listing (`.NSD`). What stands above a header or below an end line is passed over. */
export function readListing(lines: readonly string[]): Ddm[] {
  const found: Listed[] = [];
  let current: Listed | undefined;
  for (const [index, raw] of lines.entries()) {
    const text = clean(raw);
    const content = text.trim();
    if (header.test(content) || (!current && banner.test(content))) {
      const next = begin(content);
      // A printed listing repeats its header on every page.
      if (current?.name === next.name && current.file === next.file) continue;
      current = next;
      found.push(next);
    } else if (!current || banner.test(content) || /^-[- ]*$/.test(content)) continue;
    else if (isEndLine(content)) current = undefined;
    else if (/^TYPE:/i.test(content)) current.type = content.slice(5).trim().toUpperCase() || current.type;
    else if (!current.list.addOther(content)) {
      const cells = cellsOf(text);
      // Type C names a coupled file, not a field.
      if (cells?.type === "C") continue;
      if (cells) current.list.addEntry(cells, index + 1);
      else if (current.list.entries.length > 0 || /^(?:[GMP] +)?\d/.test(content)) {
        throw new InputError(
          `${quoteInput(content)} is neither a comment nor a field, such as "1 AA SURNAME A 20 N D"`,
          { line: index + 1 },
        );
      }
    }
  }
  return found.map(({ list, ...ddm }) => ({ ...ddm, entries: list.entries }));
}
