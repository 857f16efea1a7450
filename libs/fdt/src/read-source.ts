// The way in for a user's definition, whose content alone tells its dialect.
import { InputError } from "@inverta/encoding";
import { buildFdt } from "./build-fdt.ts";
import { type Choice, choose } from "./choice.ts";
import type { Ddm } from "./ddm/model.ts";
import { checkSize, type DdmDialect, ddmDialectOf, parseDdm } from "./ddm/parse-ddm.ts";
import { readAdminRequest } from "./dialects/admin-reader.ts";
import { isDeckLine, readDeck } from "./dialects/deck-reader.ts";
import { isFdu, readFdu } from "./dialects/fdu-reader.ts";
import { isFdtListingLine, readFdtListing } from "./dialects/listing-reader.ts";
import { isStatementLine, readOpenSystems } from "./dialects/open-systems-reader.ts";
import type { FoundFdt } from "./dialects/statement.ts";
import { fileSettings } from "./file-settings.ts";
import { jsonStart } from "./json-text.ts";
import type { Fdt, FileParameters } from "./model.ts";
import { isBlank, splitLines } from "./source-text.ts";

type FdtDialect = "open-systems" | "adacmp" | "fdt-listing" | "admin-json";

export type DefinitionSource = { readonly notes: readonly string[] } & (
  | { readonly kind: "fdt"; readonly dialect: FdtDialect; readonly fdt: Fdt }
  | { readonly kind: "ddm"; readonly dialect: DdmDialect; readonly ddm: Ddm }
  | { readonly kind: "parameters"; readonly dialect: "fdu"; readonly parameters: FileParameters }
);

export interface SourceOptions extends Choice {
  /** Leaves out, with a note, derived definitions that break a rule. Decoding does not need them. */
  readonly lenient?: boolean | undefined;
}

function findFdts(text: string, lines: readonly string[]): [FdtDialect, FoundFdt[]] {
  const filled = lines.filter((line) => !isBlank(line));
  if (jsonStart(text) >= 0) return ["admin-json", [readAdminRequest(text)]];
  if (filled.some(isFdtListingLine)) return ["fdt-listing", readFdtListing(lines)];
  if (filled.some(isDeckLine)) return ["adacmp", readDeck(lines)];
  if (!filled.some(isStatementLine)) {
    throw new InputError(
      text.trim() === ""
        ? "the file is empty"
        : "this is no FDT, ADACMP deck, FDT listing, DDM, SYSTRANS file or Map: no line defines a field, as 1,AA,8,A does",
    );
  }
  return ["open-systems", [{ name: "", file: 0, statements: readOpenSystems(text), notes: [] }]];
}

/** Reads an FDT, a DDM or a file's parameters in any dialect. An InputError names the line and the field. */
export function readSource(text: string, options: SourceOptions = {}): DefinitionSource {
  checkSize(text);
  const ddmDialect = ddmDialectOf(text);
  if (ddmDialect) {
    const ddm = parseDdm(text, options);
    return { kind: "ddm", dialect: ddmDialect, ddm, notes: ddm.notes ?? [] };
  }
  const lines = splitLines(text);
  if (isFdu(lines) && !lines.some((line) => isDeckLine(line) || isFdtListingLine(line)))
    return { kind: "parameters", dialect: "fdu", parameters: readFdu(lines), notes: [] };
  const [dialect, found] = findFdts(text, lines);
  if (found.length === 0) throw new InputError("the FDT defines no fields");
  const { statements, parameters, notes, fault } = choose(found, options, "FDT");
  if (fault) throw fault;
  fileSettings(parameters);
  // What a listing shows, Adabas has accepted.
  const isListing = dialect === "fdt-listing";
  const fdt = buildFdt(
    statements,
    isListing || options.lenient ? { notes, missingParents: isListing } : undefined,
  );
  const hasParameters = parameters !== undefined && Object.keys(parameters).length > 0;
  return { kind: "fdt", dialect, fdt: hasParameters ? { ...fdt, parameters } : fdt, notes };
}
