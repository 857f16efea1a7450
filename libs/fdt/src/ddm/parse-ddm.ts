import { InputError } from "@inverta/encoding";
import { type Choice, choose } from "../choice.ts";
import { jsonStart } from "../json-text.ts";
import { isBlank, splitLines } from "../source-text.ts";
import { isListingLine, readListing } from "./listing-reader.ts";
import { readMaps } from "./map-reader.ts";
import type { Ddm } from "./model.ts";
import { isSystransLine, readSystrans } from "./systrans-reader.ts";

/** A SYSTRANS file may hold a whole library. */
export const ddmCharactersMax = 32 * 1_048_576;

export type DdmDialect = "ddm-listing" | "systrans" | "maps";

export function checkSize(text: string): void {
  if (text.length > ddmCharactersMax)
    throw new InputError(`the definition is longer than ${ddmCharactersMax} characters`);
}

/** Undefined for what is no DDM. */
export function ddmDialectOf(text: string): DdmDialect | undefined {
  if (jsonStart(text) >= 0) return /"Maps"\s*:/i.test(text) ? "maps" : undefined;
  const lines = splitLines(text).filter((line) => !isBlank(line));
  if (lines.some(isSystransLine)) return "systrans";
  return lines.some(isListingLine) ? "ddm-listing" : undefined;
}

/** Reads a listing, a SYSTRANS file or Maps. Throws an InputError that names the line and the field. */
export function parseDdm(text: string, choice: Choice = {}): Ddm {
  checkSize(text);
  const dialect = ddmDialectOf(text);
  if (!dialect) {
    throw new InputError(
      'this is no DDM: a listing starts with "DB: … FILE: …", a SYSTRANS file with "*H**", and Maps with {"Maps":',
    );
  }
  if (dialect === "maps") return choose(readMaps(text), choice, "Map").toDdm();
  const found = (dialect === "systrans" ? readSystrans : readListing)(splitLines(text));
  if (found.length === 0)
    throw new InputError("the SYSTRANS file holds no DDM: no *C** line has type V in column 77");
  return choose(found, choice, "DDM").toDdm();
}
