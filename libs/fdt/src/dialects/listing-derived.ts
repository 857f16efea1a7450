// A listing's second table. Each function gives a row in open-systems syntax.
import { InputError } from "@inverta/encoding";
import { upperCase } from "../source-text.ts";
import type { ListingRow } from "./listing-rows.ts";

function unreadable(): never {
  throw new InputError("its structure cannot be read");
}

/** A listing also shows the options that follow from the parents. */
function headOf(row: ListingRow, own: readonly string[], ...before: string[]): string {
  const options = upperCase(row.options).split(/[\s,]+/);
  return [row.name, ...before, ...own.filter((option) => options.includes(option))].join(",");
}

function partsStatement(row: ListingRow, structure: string): string {
  const ranges = [...structure.matchAll(/\b(\w\w) *\( *(\d+) *[-,] *(\d+) *\)/g)];
  const length = ranges.reduce((sum, [, , from, to]) => sum + Number(to) - Number(from) + 1, 0);
  const isSuper = row.head === "SUPER";
  if (ranges.length === 0) unreadable();
  // A packed subdescriptor may be a byte longer than its part, for the sign.
  if (isSuper && row.length !== "" && length !== Number(row.length))
    throw new InputError(`the parts shown have ${length} bytes, not ${Number(row.length)}`);
  const parts = ranges.map(([, parent, from, to]) => `${parent}(${from},${to})`).join(",");
  const format = isSuper && row.format !== "" ? [row.format] : [];
  const head = headOf(row, ["PF", "UQ", "XI"], ...format);
  if (row.impliesDescriptor || /\bDE\b/i.test(row.options)) return `${head}=${parts}`;
  return `${head}=${isSuper ? "SUPFN" : "SUBFN"}(${parts})`;
}

function collationStatement(row: ListingRow, structure: string): string {
  const [, exit, exitParent] = /CDX *(\d+) *, *(\w\w)\b/i.exec(structure) ?? [];
  const head = headOf(row, ["LA", "LB", "HE", "UQ", "XI"]);
  if (exit) return `${head}=COLLATING(${exitParent});COLLATION EXIT ${exit}`;
  const [parent = unreadable(), ...words] = structure.match(/[\w@=.-]+/g) ?? [];
  const attributes = words.map((word) => (/^[a-z]{2,3}(?:$|[_@-])/.test(word) ? `'${word}'` : word));
  return `${head}=COLLATING(${[parent, ...attributes].join(",")})`;
}

function hyperStatement(row: ListingRow, structure: string): string {
  const exit = /(?:\b|HEX)(\d+)\b/i.exec(`${row.options} ${structure}`)?.[1] ?? unreadable();
  const parents = structure.match(/\b[A-Z][A-Z\d]\b/gi) ?? unreadable();
  const head = headOf(row, ["MU", "NU", "PE", "UQ", "XI"], row.length, row.format);
  return `${head}=HYPER(${[exit, ...parents].join(",")})`;
}

/** Here the cells are the other file, its key, this file's key and the rules. */
function constraintStatement({ name, length, format, options }: ListingRow, rules: string): string {
  const actions = ["DELETE", "UPDATE"].map((event) => {
    const [letter] = event;
    const match = new RegExp(`\\b(?:${event}[ _]*(?:SET[ _]*)?(C|NU)|${letter}([CN])\\b)`, "i").exec(rules);
    return letter + (match?.[1]?.charAt(0) ?? match?.[2] ?? "X");
  });
  return `${name}=REFINT(${options.trim()},${length},${format}/${actions.join(",")})`;
}

/** Undefined for a row that belongs to another file's constraint. A comment may follow a semicolon. */
export function derivedStatement(row: ListingRow): string | undefined {
  const structure = row.rest.join(" ");
  if (row.head === "PRIMARY") return undefined;
  if (row.head === "FOREIGN") return constraintStatement(row, structure);
  if (row.head === "HYPER") return hyperStatement(row, structure);
  if (row.head.startsWith("COL")) return collationStatement(row, structure);
  if (!row.head.startsWith("PHON")) return partsStatement(row, structure);
  const [, inner, alone] = /PHON *\( *(\w\w) *\)|^ *(\w\w) *$/i.exec(structure) ?? unreadable();
  return `${row.name}=PHON(${inner ?? alone})`;
}
