// `name[,attribute…]=source`: descriptors and fields derived from fields, and constraints.
import { InputError, quoteInput } from "@inverta/encoding";
import { checkName } from "../build-fdt.ts";
import {
  type CollationDefinition,
  type ConstraintDefinition,
  type DerivedDefinition,
  derivedOptions,
  formats,
  type HyperDefinition,
  type PartsDefinition,
  type ReferentialAction,
} from "../model.ts";
import { isNumber, oneOf, readOptions } from "./field-statement.ts";

export const actionLetters: Readonly<Record<ReferentialAction, string>> = {
  refuse: "X",
  cascade: "C",
  "set-null": "N",
};

function readParts(name: string, items: readonly string[], source: string): PartsDefinition {
  const parts = source.split(/(?<=\)),/).map((text) => {
    const match = /^([^(]*)\((\d{1,9}),(\d{1,9})\)$/.exec(text);
    if (!match) throw new InputError(`${quoteInput(text)} is not a parent with its range, such as AA(1,4)`);
    return { parent: checkName(match[1] ?? ""), from: Number(match[2]), to: Number(match[3]) };
  });
  const [first = ""] = items;
  const hasFormat = first.length === 1;
  return {
    kind: parts.length === 1 ? "sub" : "super",
    name,
    parts,
    ...(hasFormat && { format: oneOf(formats, first, "a format") }),
    options: readOptions(derivedOptions, items.slice(hasFormat ? 1 : 0)),
  };
}

function readCollation(name: string, items: readonly string[], inner: string): CollationDefinition {
  const [parent = "", ...attributes] = inner.split(",");
  const bad = attributes.find((attribute) => !/^(?:'[\w@=.-]*'|\w+)$/.test(attribute));
  if (bad !== undefined)
    throw new InputError(`${quoteInput(bad)} is not a quoted locale or a collation keyword`);
  const hasLength = isNumber(items[0]);
  return {
    kind: "collation",
    name,
    parent: checkName(parent),
    ...(hasLength && { length: Number(items[0]) }),
    options: readOptions(derivedOptions, items.slice(hasLength ? 1 : 0)),
    attributes,
  };
}

function readHyper(name: string, items: readonly string[], inner: string): HyperDefinition {
  const [length, format = "", ...options] = items;
  const [exit, ...parents] = inner.split(",");
  if (!isNumber(length) || !isNumber(exit)) {
    throw new InputError("a hyperdescriptor is written name,length,format=HYPER(exit,parent,…)");
  }
  return {
    kind: "hyper",
    name,
    exit: Number(exit),
    parents: parents.map(checkName),
    length: Number(length),
    format: oneOf(formats, format, "a format"),
    options: readOptions(derivedOptions, options),
  };
}

function readAction(rules: string, event: "D" | "U"): ReferentialAction {
  if (rules.includes(event + actionLetters.cascade)) return "cascade";
  return rules.includes(event + actionLetters["set-null"]) ? "set-null" : "refuse";
}

function readConstraint(name: string, inner: string): ConstraintDefinition {
  const match = /^(\w+),(\d{1,9}),(\w+)(?:\/(D[XCN](?:,U[XCN])?|U[XCN](?:,D[XCN])?))?$/i.exec(inner);
  if (!match) throw new InputError("a constraint is written name=REFINT(foreign key,file,primary key/DX,UX)");
  const [, foreignKey = "", file, primaryKey = "", rules = ""] = match;
  return {
    kind: "constraint",
    name,
    foreignKey: checkName(foreignKey),
    primaryFile: Number(file),
    primaryKey: checkName(primaryKey),
    onDelete: readAction(rules.toUpperCase(), "D"),
    onUpdate: readAction(rules.toUpperCase(), "U"),
  };
}

/** `items` are the upper-case items between the name and the equals sign; `source` is what follows it. */
export function readDerived(name: string, items: readonly string[], source: string): DerivedDefinition {
  const [, word = "", inner = ""] = /^(PHON|COLLATING|HYPER|REFINT|SUBFN|SUPFN)\((.*)\)$/i.exec(source) ?? [];
  const keyword = word.toUpperCase();
  if (keyword === "") return readParts(name, items, source);
  if (keyword === "SUBFN") return { ...readParts(name, items, inner), kind: "subfield" };
  if (keyword === "SUPFN") return { ...readParts(name, items, inner), kind: "superfield" };
  if (keyword === "COLLATING") return readCollation(name, items, inner);
  if (keyword === "HYPER") return readHyper(name, items, inner);
  if (items.length > 0) throw new InputError(`${keyword} takes no options`);
  return keyword === "PHON"
    ? { kind: "phonetic", name, parent: checkName(inner) }
    : readConstraint(name, inner);
}
