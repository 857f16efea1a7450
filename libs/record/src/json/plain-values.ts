// One value of a JSON line that lies in the flat record. `valueFromJson` defines what is stored, and names faults.
import { exactDigitsMax } from "@inverta/encoding";
import type { ElementaryField } from "../fields.ts";
import { flatRecord, gaveUp, putBytes, setPlace } from "../flat/flat-record.ts";
import type { Meaning } from "../naming/naming.ts";
import { storedPage } from "../values/stored-value.ts";
import { valueFromJson } from "./json-value.ts";
import { effectiveMeaning, plainJson } from "./named-value.ts";

export interface ValueForm {
  readonly field: ElementaryField;
  readonly meaning: Meaning;
  /** What the field takes without the general code: ASCII text, or a short whole number. */
  readonly takes: "text" | "packed" | "binary" | "nothing";
  /** For text: the stored byte of each ASCII character, where that is another. */
  readonly table: Uint8Array | undefined;
  readonly blank: number;
  readonly bytesMax: number;
}

const { bytes } = flatRecord;
const [quote, backslash, minus, zero] = [0x22, 0x5c, 0x2d, 0x30];
const ascii = String.fromCharCode(...Array(0x80).keys());
const numberBytesMax = 8;

/** Behind the line, where the next converted value goes. */
let free = 0;

export function beginValues(lineEnd: number): void {
  free = lineEnd;
}

function takenBy(field: ElementaryField, meaning: Meaning): ValueForm["takes"] {
  const { format } = field;
  if (effectiveMeaning(field, meaning) !== "stored" || format === "G") return "nothing";
  if (format === "A" || format === "W") return "text";
  return format === "P" || format === "U" ? "packed" : "binary";
}

export function valueFormOf(field: ElementaryField, meaning: Meaning): ValueForm {
  const page = storedPage(field);
  return {
    field,
    meaning,
    takes: takenBy(field, meaning),
    table: page.ebcdic ? Buffer.from(page.encode(ascii), "latin1") : undefined,
    blank: field.keepsBlanks ? -1 : 0x20,
    bytesMax: field.format === "U" ? Math.floor((field.lengthMax + 1) / 2) : field.lengthMax,
  };
}

/** Where the string that begins at `start` ends, behind its quote. The line is followed by a zero byte. */
export function endOfString(start: number): number {
  for (let at = start + 1; (bytes[at] as number) >= 0x20; at++) {
    if (bytes[at] === quote) return at + 1;
    if (bytes[at] === backslash && bytes[++at] === 0) break;
  }
  return gaveUp;
}

/** Of a number, `true`, `false` or `null`, if that is what begins at `start`. */
export function endOfWord(start: number): number {
  let at = start;
  for (let byte = bytes[at] as number; byte > 0x20 && byte !== 0x2c && byte !== 0x5d && byte !== 0x7d; )
    byte = bytes[++at] as number;
  return at;
}

/** Of a whole number that is not negative, as JSON writes it. `gaveUp` for anything else, and for a long one. */
export function wholeNumber(start: number, end: number): number {
  if (end === start || end - start > exactDigitsMax || (bytes[start] === zero && end - start > 1))
    return gaveUp;
  let number = 0;
  for (let at = start; at < end; at++) {
    const digit = (bytes[at] as number) - zero;
    if (digit < 0 || digit > 9) return gaveUp;
    number = number * 10 + digit;
  }
  return number;
}

/** Notes the value that begins at `start` at its place. Gives its end in the line, or `gaveUp`. */
export function readValue(form: ValueForm, place: number, start: number): number {
  if (bytes[start] === quote) {
    const end = form.takes === "text" ? readText(form, place, start) : gaveUp;
    return end === gaveUp ? readGeneral(form, place, start, endOfString(start)) : end;
  }
  const end = endOfWord(start);
  // JSON.parse might round a longer number.
  if (end - start > exactDigitsMax) return gaveUp;
  return readNumber(form, place, start, end) ? end : readGeneral(form, place, start, end);
}

function readText({ table, blank, bytesMax }: ValueForm, place: number, start: number): number {
  let end = start + 1;
  for (let byte = bytes[end] as number; byte !== quote; byte = bytes[++end] as number)
    if (byte < 0x20 || byte >= 0x80 || byte === backslash) return gaveUp;
  let last = end;
  while (bytes[last - 1] === blank) last--;
  if (last - start - 1 > bytesMax) return gaveUp;
  if (table) for (let at = start + 1; at < last; at++) bytes[at] = table[bytes[at] as number] as number;
  setPlace(place, start + 1, last);
  return end + 1;
}

function readNumber(
  { field, takes, bytesMax }: ValueForm,
  place: number,
  start: number,
  end: number,
): boolean {
  const first = bytes[start] === minus ? start + 1 : start;
  const number = wholeNumber(first, end);
  const isTaken = takes === "packed" || (takes === "binary" && first === start);
  if (number === gaveUp || !isTaken || free + numberBytesMax > bytes.length) return false;
  const last = free + numberBytesMax;
  let at = last;
  if (takes === "binary") {
    for (let rest = number; rest > 0; rest = Math.floor(rest / 256)) bytes[--at] = rest % 256;
    if (field.format === "F" && number > 0 && (bytes[at] as number) >= 0x80) bytes[--at] = 0;
  } else if (number > 0) {
    bytes[--at] = (((bytes[end - 1] as number) - zero) << 4) | (first > start ? 0xd : field.storage.plusSign);
    for (let digit = end - 2; digit >= first; digit -= 2) {
      const high = digit > first ? (bytes[digit - 1] as number) - zero : 0;
      bytes[--at] = (high << 4) | ((bytes[digit] as number) - zero);
    }
  }
  free = last;
  setPlace(place, at, last);
  return last - at <= bytesMax;
}

function readGeneral({ field, meaning }: ValueForm, place: number, start: number, end: number): number {
  if (end === gaveUp) return gaveUp;
  try {
    const json: unknown = JSON.parse(bytes.toString("utf8", start, end));
    const value = valueFromJson(field, plainJson(field, meaning, json));
    const last = putBytes(value ?? "", free);
    if (last === gaveUp) return gaveUp;
    if (value === null) setPlace(place, 0, 0);
    else setPlace(place, free, last);
    free = last;
    return end;
  } catch {
    return gaveUp;
  }
}
