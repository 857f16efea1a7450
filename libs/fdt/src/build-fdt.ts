import { InputError, quoteInput } from "@inverta/encoding";
import { constraintFault } from "./constraint-rules.ts";
import { derivedFault, type PlacedField, parentNames } from "./derived-rules.ts";
import { fieldFault } from "./field-rules.ts";
import type { DerivedDefinition, Fdt, FieldDefinition } from "./model.ts";
import { noteAt } from "./source-text.ts";

/** What a dialect's reader gives: one definition, not yet checked, and where it stood. */
export interface Statement<Definition = FieldDefinition | DerivedDefinition> {
  /** Undefined for what a file has already. */
  readonly line: number | undefined;
  readonly definition: Definition;
}

const definitionsMax = 3214;
const levelMax = 7;
const periodicMembersMax = 254;

function refuse({ line, definition }: Statement, reason: string): never {
  throw new InputError(reason, { line, field: definition.name });
}

export function checkName(name: string): string {
  if (!/^[A-Za-z][A-Za-z0-9]$/.test(name)) {
    throw new InputError(`${quoteInput(name)} is not a field name: a letter, then a letter or a digit`);
  }
  return name;
}

function checkNames(statements: readonly Statement[]): void {
  const linesByName = new Map<string, number | undefined>();
  for (const statement of statements) {
    const { name } = statement.definition;
    if (/^E\d$/.test(name)) refuse(statement, "the names E0 to E9 are reserved for edit masks");
    const earlier = linesByName.get(name);
    if (linesByName.has(name))
      refuse(statement, `the name is already defined in ${earlier ? `line ${earlier}` : "the file"}`);
    linesByName.set(name, statement.line);
    if (linesByName.size > definitionsMax)
      refuse(statement, `a file has at most ${definitionsMax} definitions`);
  }
}

function placeFields(statements: readonly Statement<FieldDefinition>[]): Map<string, PlacedField> {
  const placed = new Map<string, PlacedField>();
  let deepestLevel = 1;
  let periodicGroup: string | undefined;
  let periodicMembers = 0;
  for (const [index, statement] of statements.entries()) {
    const field = statement.definition;
    if (field.level < 1 || field.level > levelMax)
      refuse(statement, `the level must be from 1 to ${levelMax}`);
    if (field.level > deepestLevel) {
      refuse(statement, `level ${field.level} needs a group at level ${field.level - 1} above it`);
    }
    if (field.level === 1) {
      periodicGroup = field.options.includes("PE") ? field.name : undefined;
      periodicMembers = 0;
    }
    const fault = fieldFault(field, periodicGroup !== undefined);
    if (fault) refuse(statement, fault);
    if (!field.format && (statements[index + 1]?.definition.level ?? 0) <= field.level) {
      refuse(statement, "the group has no members; a field needs a length and a format");
    }
    if (field.format && periodicGroup && ++periodicMembers > periodicMembersMax) {
      refuse(statement, `a periodic group has at most ${periodicMembersMax} fields`);
    }
    deepestLevel = field.format ? field.level : field.level + 1;
    placed.set(field.name, { field, periodicGroup });
  }
  return placed;
}

/** Where a derived definition that breaks a rule is to be left out and noted, rather than refused. */
export interface Leniency {
  readonly notes: string[];
  /** Also one whose parent is missing, which in a source is a sign of lost lines. */
  readonly missingParents?: boolean;
}

/** Checks the statements of any dialect against the rules they all share. */
export function buildFdt(statements: readonly Statement[], leniency?: Leniency): Fdt {
  checkNames(statements);
  const fields: Statement<FieldDefinition>[] = [];
  const derived: Statement<DerivedDefinition>[] = [];
  for (const { line, definition } of statements) {
    if ("kind" in definition) derived.push({ line, definition });
    else fields.push({ line, definition });
  }
  if (fields.length === 0) throw new InputError("the FDT defines no fields");
  const placed = placeFields(fields);
  const definitions = derived.map(({ definition }) => definition);
  const names = new Set(statements.map(({ definition }) => definition.name));
  const phoneticParents = new Set<string>();
  const kept = derived.filter((statement) => {
    const { line, definition } = statement;
    let fault =
      definition.kind === "constraint"
        ? constraintFault(definition, placed, definitions)
        : derivedFault(definition, placed);
    if (!fault && definition.kind === "phonetic") {
      if (phoneticParents.has(definition.parent))
        fault = `${definition.parent} already has a phonetic descriptor`;
      phoneticParents.add(definition.parent);
    }
    if (!fault) return true;
    const hasParents = parentNames(definition).every((name) => names.has(name));
    if (!leniency || !(hasParents || leniency.missingParents)) refuse(statement, fault);
    leniency.notes.push(noteAt({ line, field: definition.name }, `${fault}; it is left out`));
    return false;
  });
  return {
    fields: fields.map(({ definition }) => definition),
    derived: kept.map(({ definition }) => definition),
  };
}
