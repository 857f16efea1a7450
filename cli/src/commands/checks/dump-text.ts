import type { DumpedValue } from "@inverta/api/utilities/v1/inspection";
import { printable } from "../../terminal.ts";

const shownCharactersMax = 64;
const bytesPerLine = 16;

export function hex(bytes: Uint8Array): string {
  return Buffer.from(bytes).toString("hex").toUpperCase();
}

/** As in a format buffer: AT2(3) is the third value in the second occurrence. */
export function placeOf({ name, occurrence, position }: DumpedValue): string {
  return name + (occurrence && position ? `${occurrence}(${position})` : occurrence || position || "");
}

/** For a table's cell. `--json` has the whole. */
export function shortened(text: string): string {
  const isLong = text.length > shownCharactersMax;
  return printable(isLong ? `${text.slice(0, shownCharactersMax - 1).toWellFormed()}…` : text);
}

export function valueJson({ name, occurrence, position, value, stored }: DumpedValue): object {
  return {
    name,
    occurrence: occurrence || undefined,
    position: position || undefined,
    value,
    hex: hex(stored),
  };
}

/** Lines of an offset and sixteen bytes. */
export function hexLines(bytes: Uint8Array): string[] {
  return Array.from({ length: Math.ceil(bytes.length / bytesPerLine) }, (_, line) => {
    const offset = line * bytesPerLine;
    const words = hex(bytes.subarray(offset, offset + bytesPerLine)).replace(/.{8}(?!$)/g, "$& ");
    return `${offset.toString(16).toUpperCase().padStart(6, "0")}  ${words}`;
  });
}
