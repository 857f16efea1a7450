import { expandTabs, noteAt, upperCase, withoutSequenceNumber } from "../source-text.ts";
import { type EntryCells, EntryList, isEndLine } from "./entry-list.ts";
import { cellsOf, columnsOf, usualColumns } from "./listing-cells.ts";

const header = /^1?DB *: *(\d+) +FILE *: *(\d+)(?: *- *(?!DEFAULT +SEQ)(\S+))?/i;
const banner = /^T +L +DB +NAME\b/i;

/** Enough of a field to start a DDM that has no header. */
const plainField =
  /^(?:[GP] +[1-7] +[A-Z][A-Z\d] +\S+$|(?:[MP] +)?[1-7] +[A-Z][A-Z\d] +[^\s,|]{2,} +[AUNPIFBDTL](?: *\d|$| +[A-Z](?: |$)))/i;

/** Drops line and sequence numbers, and a printer's mark for a blank line. */
function clean(line: string): string {
  return withoutSequenceNumber(expandTabs(line)).replace(
    /^ *\d{3,8}(?![\d,:./-])|^0(?= +(?:[GMP] +)?[1-7] )/,
    "",
  );
}

export function isListingLine(line: string): boolean {
  const text = clean(line).trim();
  return header.test(text) || banner.test(text) || plainField.test(text);
}

/** Screens and printed lists have headers of their own, over several lines. */
function readPreamble(list: EntryList, text: string): void {
  list.name ||= /^(?:DDM +NAME|(?:DDM|VIEW)(?= *:))[ .:]+(\S+)/i.exec(text)?.[1] ?? "";
  list.file ||= Number(/(?:\bFNR|^FILE)[ .:]+(\d{1,5})\b/i.exec(text)?.[1] ?? 0);
  list.database ||= Number(/(?:\bDBID|^DB)[ .:]+(\d{1,5})\b/i.exec(text)?.[1] ?? 0);
}

/** Such as "2 of these are unused", which starts as a field does. */
function isSentence({ type, name, longName, format, remark }: EntryCells): boolean {
  return type + format === "" && /^[a-z]+$/.test(name + longName) && /^\D+$/.test(remark);
}

function begin(text: string): EntryList {
  const [, database, file, name = ""] = header.exec(text) ?? [];
  const list = new EntryList();
  list.name = /^1?db/.test(text) ? upperCase(name) : name;
  list.database = Number(database ?? 0);
  list.file = Number(file ?? 0);
  list.defaultSequence = upperCase(/DEFAULT +SEQUENCE: *(\w\w)\b/i.exec(text)?.[1] ?? "");
  return list;
}

/** The DDMs of a listing (`.NSD`). Text above a header or below an end line is passed over. */
export function readListing(lines: readonly string[]): EntryList[] {
  const found: EntryList[] = [];
  let current: EntryList | undefined;
  let preamble = new EntryList();
  let columns = usualColumns;
  let remarkColumn = Number.POSITIVE_INFINITY;
  const open = (list: EntryList): EntryList => {
    found.push(list);
    preamble = new EntryList();
    return list;
  };
  for (const [index, raw] of lines.entries()) {
    const line = index + 1;
    const text = clean(raw);
    const content = text.trim();
    if (header.test(content)) {
      const next = begin(content);
      // A printed listing repeats its header on every page.
      if (current?.name !== next.name || current.file !== next.file) current = open(next);
      continue;
    }
    if (banner.test(content)) {
      columns = columnsOf(content);
      current ??= open(preamble);
      continue;
    }
    if (!current && plainField.test(content)) {
      current = found.at(-1);
      current?.notes.push(noteAt({ line }, "fields follow the end line; they are read too"));
      current ??= open(preamble);
    }
    if (!current) readPreamble(preamble, content);
    else if (isEndLine(content)) current = undefined;
    else if (/^TYPE *:/i.test(content) && current.entries.length === 0)
      current.type = upperCase(/: *(\S+)/.exec(content)?.[1] ?? current.type);
    else if (!/^[-=_][-=_ ]*$/.test(content) && !current.addOther(content)) {
      // A long remark goes on in its own column.
      if (text.search(/\S/) >= remarkColumn) continue;
      const cells = cellsOf(text, columns);
      // Type C names a coupled file, not a field.
      if (cells?.type.toUpperCase() === "C" || (cells && isSentence(cells)))
        current.addComment(content, line);
      else if (cells) {
        current.addEntry(cells, line);
        remarkColumn = text.indexOf(cells.name) + columns.suppression;
      } else current.addUnknown(content, line);
    }
  }
  return found;
}
