import { InputError, quoteInput } from "@inverta/encoding";
import { isListingLine, readListing } from "./listing-reader.ts";
import type { Ddm } from "./model.ts";
import { isSystransLine, readSystrans } from "./systrans-reader.ts";

/** A SYSTRANS file may hold a whole library. */
export const ddmCharactersMax = 32 * 1_048_576;

const lineCharactersMax = 4096;
const listedMax = 20;

/** Which DDM to take where a text holds several. */
export interface DdmChoice {
  readonly file?: number | undefined;
  readonly name?: string | undefined;
}

function linesOf(text: string): string[] {
  return text
    .replace(/^\ufeff/, "")
    .split(/\r\n|\r|\n/)
    .map((line) => line.slice(0, lineCharactersMax));
}

/** Whether a text is a listing or a SYSTRANS file, rather than an FDT. */
export function isDdm(text: string): boolean {
  return linesOf(text).some((line) => isSystransLine(line) || isListingLine(line));
}

function choose(ddms: readonly Ddm[], { file, name }: DdmChoice): Ddm {
  const named = ddms.filter((ddm) => ddm.name.toUpperCase() === name?.toUpperCase());
  const numbered = (named.length > 0 ? named : ddms).filter((ddm) => ddm.file === file);
  const [chosen] = [ddms, named, numbered].find((candidates) => candidates.length === 1) ?? [];
  if (chosen) return chosen;
  const list = ddms.slice(0, listedMax).map((ddm) => `${quoteInput(ddm.name)} (file ${ddm.file})`);
  if (ddms.length > listedMax) list.push("…");
  throw new InputError(
    `there are ${ddms.length} DDMs; choose one by its name or file number: ${list.join(", ")}`,
  );
}

/** Reads a listing or a SYSTRANS file. Throws an InputError that names the line and the field. */
export function parseDdm(text: string, choice: DdmChoice = {}): Ddm {
  if (text.length > ddmCharactersMax)
    throw new InputError(`the DDM is longer than ${ddmCharactersMax} characters`);
  const lines = linesOf(text);
  const isSystrans = lines.some(isSystransLine);
  const ddms = isSystrans ? readSystrans(lines) : readListing(lines);
  if (ddms.length === 0) {
    throw new InputError(
      isSystrans
        ? "the SYSTRANS file holds no DDM: no *C** line has type V in column 77"
        : 'this is no DDM: a listing starts with "DB: … FILE: …", and a SYSTRANS file with "*H**"',
    );
  }
  const ddm = choose(ddms, choice);
  if (ddm.entries.length === 0) throw new InputError("the DDM has no fields");
  return ddm;
}
