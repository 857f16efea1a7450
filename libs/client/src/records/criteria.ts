// Criteria as a search buffer. That has no parentheses: the connectors bind in the order S, N, O, D, R, Y.
import { fromByteString } from "@inverta/encoding";
import { occurrencesMax } from "@inverta/fdt";
import type { Call } from "../api/call.ts";
import { invalidInput } from "../failures.ts";
import type { FileView, NamedSource } from "./file-view.ts";
import {
  type Bound,
  boundTerms,
  compared,
  FieldTerms,
  isPlainObject,
  join,
  rangeKeys,
  type Terms,
} from "./search-terms.ts";

export type SearchBuffers = Pick<Call, "searchBuffer" | "valueBuffer">;

/** Alternatives (R), each of which is terms that must all hold (D). With none, nothing matches. */
type AnyOf = readonly (readonly Terms[])[];

/** Y joins these. */
type AllOf = readonly AnyOf[];

const depthMax = 32;
const termsMax = 4000;
const conditionKeys = new Set<string>([...rangeKeys, "eq", "not", "occurrence"]);
const opposite = { GE: "LT", GT: "LE", LE: "GT", LT: "GE" } as const;

/** Undefined if nothing can match, as with an empty array of values. */
export function searchBuffers(view: FileView, criteria: unknown): SearchBuffers | undefined {
  const all = compile(view, criteria, 0);
  if (all.some((any) => any.length === 0)) return undefined;
  const plain = all.filter((any) => any.length === 1).flat(2);
  const clauses = [...(plain.length > 0 ? [[plain]] : []), ...all.filter((any) => any.length > 1)];
  return buffersOf(
    join(
      "Y",
      clauses.map((any) =>
        join(
          "R",
          any.map((terms) => join("D", terms)),
        ),
      ),
    ),
  );
}

/** For L3 and L9. An end that is undefined is open. */
export function rangeBuffers(view: FileView, named: NamedSource, range: object): SearchBuffers {
  const given = Object.fromEntries(Object.entries(range).filter(([, value]) => value !== undefined));
  const bounds = new FieldTerms(view, named).bounds(given);
  return bounds.low || bounds.high ? buffersOf(boundTerms(bounds)) : {};
}

function buffersOf({ text, values }: Terms): SearchBuffers {
  return { searchBuffer: `${text}.`, valueBuffer: fromByteString(values) };
}

function compile(view: FileView, criteria: unknown, depth: number): AllOf {
  if (depth > depthMax) throw invalidInput(`criteria may be nested ${depthMax} deep`);
  // Taking no condition to mean all records would turn a slip into an update of the whole file.
  if (!isPlainObject(criteria) || Object.keys(criteria).length === 0)
    throw invalidInput("criteria must be an object that names a field; readAll gives all records");
  return Object.entries(criteria).flatMap(([key, condition]): AllOf => {
    if (!["$and", "$or"].includes(key)) return [fieldCondition(view, view.source(key), condition)];
    if (!Array.isArray(condition) || (key === "$and" && condition.length === 0))
      throw invalidInput(`${key} takes an array of criteria`);
    const parts = condition.map((part) => compile(view, part, depth + 1));
    return key === "$and" ? parts.flat() : [parts.flatMap(multiplyOut)];
  });
}

/** Below R there is only D, so an "or" within an "or"'s "and" is multiplied out. */
function multiplyOut(all: AllOf): AnyOf {
  return all.reduce<AnyOf>(
    (products, any) => {
      if (products.length * any.length > termsMax)
        throw invalidInput(`the criteria have more than ${termsMax} combinations`);
      return products.flatMap((product) => any.map((terms) => [...product, ...terms]));
    },
    [[]],
  );
}

function fieldCondition(view: FileView, named: NamedSource, condition: unknown): AnyOf {
  const choices: unknown[] = Array.isArray(condition) ? condition : [condition];
  if (choices.length > termsMax) throw invalidInput(`there may be ${termsMax} values`, named.key);
  const any = choices.map((choice) => choiceTerms(view, named, choice));
  const simple = any.filter((terms) => terms.length === 1).flat();
  return [...(simple.length > 0 ? [[join("O", simple)]] : []), ...any.filter((terms) => terms.length > 1)];
}

function isValue(choice: unknown): boolean {
  return !isPlainObject(choice) || "parts" in choice;
}

/** Terms that must all hold. */
function choiceTerms(view: FileView, named: NamedSource, choice: unknown): Terms[] {
  const condition = isValue(choice) ? { eq: choice } : (choice as Record<string, unknown>);
  const field = new FieldTerms(view, named, occurrenceOf(named, condition));
  checkKeys(field, condition, conditionKeys);
  const terms: Terms[] = [];
  if ("eq" in condition)
    terms.push(condition.eq === null ? field.nullTest(true) : field.operand(condition.eq));
  const bounds = field.bounds(condition);
  const excluded: unknown[] = "not" in condition ? [condition.not].flat() : [];
  const range = bounds.low || bounds.high ? [boundTerms(bounds)] : [];
  for (const item of excluded) {
    // N takes values and whole ranges out of a whole range.
    const hole = bounds.low && bounds.high ? holeTerms(field, item) : undefined;
    if (hole) range.push(hole);
    else terms.push(negation(field, item));
  }
  if (range.length > 0) terms.push(join("N", range));
  return terms.length > 0 ? terms : field.refuse("the condition needs a value or a range");
}

function occurrenceOf({ key, source }: NamedSource, condition: Record<string, unknown>): number | undefined {
  if (!("occurrence" in condition)) return undefined;
  const { occurrence } = condition;
  if (!source.periodicGroup) throw invalidInput("only a field in a periodic group has occurrences", key);
  if (
    typeof occurrence === "number" &&
    Number.isInteger(occurrence) &&
    occurrence >= 1 &&
    occurrence <= occurrencesMax
  )
    return occurrence;
  throw invalidInput(`the occurrence must be from 1 to ${occurrencesMax}`, key);
}

function checkKeys(field: FieldTerms, condition: object, allowed: ReadonlySet<string>): void {
  const keys = Object.keys(condition);
  if (keys.length === 0 || keys.some((key) => !allowed.has(key)))
    field.refuse(`a condition takes ${[...allowed].join(", ")}`);
}

function excludedBounds(field: FieldTerms, range: unknown): ReturnType<FieldTerms["bounds"]> {
  checkKeys(field, range as object, new Set(rangeKeys));
  return field.bounds(range as Record<string, unknown>);
}

function holeTerms(field: FieldTerms, item: unknown): Terms | undefined {
  if (item === null) return undefined;
  return isValue(item) ? field.operand(item) : boundTerms(excludedBounds(field, item));
}

function negation(field: FieldTerms, item: unknown): Terms {
  if (item === null) return field.nullTest(false);
  if (isValue(item)) return compared(field.operand(item), "NE");
  const { low, high } = excludedBounds(field, item);
  // The end of a prefix means "highest" only as an upper bound, so it is cut out of all text instead.
  if ("startsWith" in (item as object))
    return join("N", [field.bounds({ startsWith: "" }), { low, high }].map(boundTerms));
  const beyond = (bound: Bound | undefined): Terms[] =>
    bound ? [compared(bound.operand, opposite[bound.comparator])] : [];
  return join("O", [...beyond(low), ...beyond(high)]);
}
