import { InputError, quoteInput } from "@inverta/encoding";
import { type EntryCells, EntryList, isEndLine } from "./entry-list.ts";
import type { Ddm } from "./model.ts";

export function isSystransLine(line: string): boolean {
  return /^\*[CS]\*\*/.test(line.trimStart());
}

/** Columns count from 1, as in the whole line. */
function cell(line: string, from: number, to = from): string {
  return line.slice(from - 1, to).trim();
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

interface Transferred {
  readonly name: string;
  readonly list: EntryList;
  database: number;
  file: number;
}

/** The DDMs of a SYSTRANS file. Its programs, maps and other objects are passed over. */
export function readSystrans(lines: readonly string[]): Ddm[] {
  const found: Transferred[] = [];
  let current: Transferred | undefined;
  for (const [index, raw] of lines.entries()) {
    const line = raw.trimStart().replaceAll("\u00a0", " ");
    if (line.startsWith("*C**")) {
      const name = cell(line, 45, 76);
      current = cell(line, 77) === "V" ? { name, list: new EntryList(), database: 0, file: 0 } : undefined;
      if (current) found.push(current);
    } else if (!current) continue;
    else if (line.startsWith("*D04")) {
      current.database = Number(cell(line, 5, 9)) || 0;
      current.file = Number(cell(line, 10, 14)) || 0;
    } else if (/^\*E/.test(line) || isEndLine(line.slice(4))) current = undefined;
    else if (line.startsWith("*S**")) {
      // Type C names a coupled file, not a field.
      if (!current.list.addOther(line.slice(4)) && !/^C[ \d]/.test(line.slice(4)))
        current.list.addEntry(cellsOf(line), index + 1);
    } else if (line.trim() !== "" && !line.startsWith("*")) {
      throw new InputError(`${quoteInput(line)} does not start with *S**, as a DDM's lines do`, {
        line: index + 1,
      });
    }
  }
  return found.map(({ list, ...ddm }) => ({
    ...ddm,
    type: "ADABAS",
    defaultSequence: "",
    entries: list.entries,
  }));
}
