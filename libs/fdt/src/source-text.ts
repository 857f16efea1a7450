// What the readers of all dialects do to lines.
import { InputError, type InputPlace } from "@inverta/encoding";

const lineCharactersMax = 4096;
const linesMax = 1_000_000;

export function splitLines(text: string): string[] {
  const lines = text.replace(/^\ufeff/, "").split(/\r\n|\r|\n/, linesMax + 1);
  if (lines.length > linesMax) throw new InputError(`a definition may have ${linesMax} lines`);
  return lines;
}

export function isBlank(line: string): boolean {
  return !/\S/.test(line);
}

/** For dialects laid out in columns: tabs become blanks, and so does any other white space. */
export function expandTabs(line: string): string {
  let text = "";
  for (const [index, piece] of line.slice(0, lineCharactersMax).split("\t").entries())
    text += (index === 0 ? "" : " ".repeat(8 - (text.length % 8))) + piece;
  return text.slice(0, lineCharactersMax).replace(/\s/g, " ").trimEnd();
}

/** Drops a card's columns 73 to 80, also where an editor has moved them. */
export function withoutSequenceNumber(line: string): string {
  const text = line.trimEnd();
  const isNumber = /^[A-Z\d]{4}\d{4}$/i.test(text.slice(-8));
  const isApart = text.length === 8 ? /^\d+$/.test(text) : /\s/.test(text.at(-9) ?? "");
  return isNumber && (isApart || text.length === 80) ? text.slice(0, -8).trimEnd() : text;
}

/** Only ASCII, so that no other letter turns into a keyword. */
export function upperCase(text: string): string {
  return text.replace(/[a-z]+/g, (letters) => letters.toUpperCase());
}

/** Adabas tells `aa` from `AA`, but only a file that has both means it. */
export function differOnlyInCase(names: readonly string[]): boolean {
  return new Set(names).size > new Set(names.map(upperCase)).size;
}

/** A remark that starts with its place, as a fault does. */
export function noteAt(place: InputPlace, text: string): string {
  return new InputError(text, place).message;
}

/** Runs `read`, and adds the place to its fault. */
export function placing<Result>(place: InputPlace, read: () => Result): Result {
  try {
    return read();
  } catch (error) {
    throw error instanceof InputError ? error.at(place) : error;
  }
}
