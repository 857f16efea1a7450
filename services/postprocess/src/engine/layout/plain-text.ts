import { type CodePage, InputError } from "@inverta/encoding";
import type { ElementaryField } from "@inverta/record";
import { storedPage } from "@inverta/record/values";
import { escapeText } from "./values.ts";

/** In a table, for a byte that needs more than a look-up. */
export const notPlain = 0x100;

const tables = new Map<string, Uint16Array>();

/** For each stored byte that is a character, needs no escape and is one byte in `to`: that byte. */
export function plainTextTable(source: ElementaryField, to: CodePage): Uint16Array {
  const from = storedPage(source);
  const byteOf = (stored: number): number => {
    try {
      const character = from.decode(String.fromCharCode(stored));
      const bytes = to.encode(character);
      const isSafe = character === " " || escapeText(character) === character;
      return isSafe && bytes.length === 1 ? bytes.charCodeAt(0) : notPlain;
    } catch (error) {
      if (error instanceof InputError) return notPlain;
      throw error;
    }
  };
  const key = `${from.number}:${to.number}`;
  const table = tables.get(key) ?? Uint16Array.from({ length: 256 }, (_, stored) => byteOf(stored));
  tables.set(key, table);
  return table;
}
