import { expandTabs, upperCase } from "../source-text.ts";
import { type EntryCells, EntryList, isEndLine } from "./entry-list.ts";

export function isSystransLine(line: string): boolean {
  return /^\*[CS]\*\*/i.test(line.trimStart());
}

/** Columns count from 1, as in the whole line. */
function cell(line: string, from: number, to = from): string {
  return line.slice(from - 1, to).trim();
}

/** Puts the format back into column 41, where the blanks before it have become a tab or changed in number. */
function realigned(raw: string, line: string): string {
  if (/^\d{4}$/.test(cell(line, 42, 45)) && !/\d/.test(cell(line, 41))) return line;
  const [, start, format = " ", rest] = /^(.{8}\S+)\s+([A-Z])?(\d{4}(?!\d).*)$/i.exec(raw) ?? [];
  return start ? `${start.padEnd(40)}${format}${rest}`.replace(/\s/g, " ") : line;
}

function cellsOf(line: string): EntryCells {
  const length = cell(line, 42, 45);
  return {
    type: cell(line, 5),
    level: cell(line, 6),
    name: cell(line, 7, 8),
    longName: cell(line, 9, 40),
    format: cell(line, 41),
    // Three digits and one decimal, without a point. A line that was cut short is refused.
    length: /^\d{4}$/.test(length) ? `${length.slice(0, 3)}.${length.slice(3)}` : length && `${length}?`,
    suppression: cell(line, 46),
    descriptor: cell(line, 47),
    remark: line.slice(47),
  };
}

/** Undefined for an object that is no DDM. */
function begin(line: string): EntryList | undefined {
  const isAligned = cell(line, 5, 36) === "" && cell(line, 77) !== "" && !/\s/.test(cell(line, 45, 76));
  const [library = "", name = "", type = ""] = isAligned
    ? [cell(line, 37, 44), cell(line, 45, 76), cell(line, 77)]
    : (/^.{4} +(\S{1,8}) *(\S+) +(\S)(?: |$)/.exec(line)?.slice(1) ?? []);
  if (upperCase(type) !== "V") return undefined;
  const list = new EntryList();
  list.library = upperCase(library);
  list.name = type === "v" ? upperCase(name) : name;
  return list;
}

/** The DDMs of a SYSTRANS file. Its programs, maps and other objects are passed over. */
export function readSystrans(lines: readonly string[]): EntryList[] {
  const found: EntryList[] = [];
  let current: EntryList | undefined;
  for (const [index, whole] of lines.entries()) {
    const raw = whole.trimStart().slice(0, 1000);
    const line = expandTabs(raw);
    const kind = upperCase(line.slice(0, 4));
    const source = line.slice(4);
    if (kind === "*C**") {
      current = begin(line);
      if (current) found.push(current);
    } else if (!current) continue;
    else if (kind === "*D04") {
      const [, database, file] = /^ *(\d{1,5}) *(\d{1,5})/.exec(source) ?? [];
      current.database = Number(database ?? 0);
      current.file = Number(file ?? 0);
    } else if (kind.startsWith("*E") || isEndLine(source)) current = undefined;
    else if (kind === "*S**") {
      if (current.addOther(source)) continue;
      // Type C names a coupled file, not a field.
      if (/^C[ \d]/i.test(source)) current.addComment(source, index + 1);
      else if (/^.\d|\d{4}/.test(source)) current.addEntry(cellsOf(realigned(raw, line)), index + 1);
      else current.addUnknown(source, index + 1);
    } else if (/^.?\d\w\w\S+ +[A-Z]?\d{4}/i.test(line)) {
      current.addEntry(cellsOf(realigned(`*S**${raw.replace(/^(?=\d)/, " ")}`, "")), index + 1);
    } else if (line !== "" && !line.startsWith("*")) current.addUnknown(line, index + 1);
  }
  return found;
}
