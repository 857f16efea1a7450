// A search buffer resolved against a file, with its connectors turned into a tree.
import type { Connector, SearchTerm } from "@inverta/call";
import type { Descriptor } from "../descriptors/descriptor.ts";
import type { Source } from "../descriptors/source.ts";
import type { ElementaryField } from "../fields.ts";
import type { FileLayout } from "../file-layout.ts";
import type { Join, JoinField } from "../relations/join.ts";
import { attachDaylightTerms } from "./daylight-terms.ts";
import { type Operand, refuse, resolveOperand } from "./operand.ts";

/** A comparison, or with `high` a range. */
export interface Span {
  readonly low: Operand;
  readonly high: Operand | undefined;
}

/** A span less those that N takes out of it. */
export interface Alternative extends Span {
  readonly excluded: readonly Span[];
}

/** The alternatives that O joins on one field and occurrence. */
export interface Selection {
  readonly kind: "selection";
  readonly source: Source;
  readonly descriptor: Descriptor | undefined;
  readonly field: ElementaryField;
  readonly occurrence: number | undefined;
  readonly alternatives: readonly Alternative[];
}

export type Expression =
  | Selection
  | { readonly kind: "and" | "or"; readonly terms: readonly Expression[] }
  | { readonly kind: "list"; readonly commandId: string }
  | { readonly kind: "null"; readonly field: ElementaryField; readonly operand: Operand }
  | ({ readonly kind: "coupled"; readonly file: number; readonly expression: Expression } & Join)
  /** Any record that has a value to be coupled by. */
  | { readonly kind: "joinable"; readonly field: JoinField };

export type Terms = readonly [SearchTerm, ...SearchTerm[]];

function split([first, ...rest]: Terms, connector: Connector): [Terms, ...Terms[]] {
  let current: [SearchTerm, ...SearchTerm[]] = [first];
  const parts: [Terms, ...Terms[]] = [current];
  for (const term of rest) {
    if (term.connector === connector) {
      current = [term];
      parts.push(current);
    } else current.push(term);
  }
  return parts;
}

export function join(kind: "and" | "or", terms: readonly Expression[]): Expression {
  const [only] = terms;
  return only && terms.length === 1 ? only : { kind, terms };
}

function resolveSpan(layout: FileLayout, [first, second, third]: Terms): Span {
  const low = resolveOperand(layout, first);
  if (!second) return { low, high: undefined };
  if (third) refuse(third, "a range has only two ends");
  const high = resolveOperand(layout, second);
  if (low.source.kind === "phonetic") refuse(first, "a phonetic descriptor has no ranges");
  if (!["EQ", "GE", "GT"].includes(low.term.comparator ?? "EQ"))
    refuse(first, "a range starts with GE or GT");
  if (!["EQ", "LE", "LT"].includes(high.term.comparator ?? "EQ"))
    refuse(second, "a range ends with LE or LT");
  return { low, high };
}

function resolveAlternative(layout: FileLayout, terms: Terms): Alternative {
  const [first, ...rest] = split(terms, "N");
  const span = resolveSpan(layout, first);
  const excluded = rest.map((part) => resolveSpan(layout, part));
  if (!span.high && rest[0]) refuse(rest[0][0], "N must follow a range");
  for (const term of terms) {
    if (term.kind !== "field" || terms.length === 1) continue;
    if (term.aspect === "null") refuse(term, "a null test cannot be part of a range");
    if (term.name !== span.low.term.name || term.occurrence !== span.low.term.occurrence) {
      refuse(term, "S and N join terms of one field and occurrence");
    }
  }
  return { ...span, excluded };
}

/** Terms joined by O, N and S. */
function resolveField(layout: FileLayout, terms: Terms): Expression {
  const [first] = terms;
  if (first.kind === "list" && terms.length === 1) return { kind: "list", commandId: first.commandId };
  const { source } = resolveOperand(layout, first);
  const [field] = source.parents;
  if (!field) refuse(first, "the descriptor has no parent");
  const descriptor = layout.descriptor(source.type.name);
  const expressions: Expression[] = [];
  const byOccurrence = new Map<number | undefined, Alternative[]>();
  for (const part of split(terms, "O")) {
    const alternative = resolveAlternative(layout, part);
    const { term } = alternative.low;
    if (alternative.low.source !== source)
      refuse(term, "O joins terms of one field; use R for different fields");
    if (term.aspect === "null") {
      expressions.push({ kind: "null", field, operand: alternative.low });
      continue;
    }
    let alternatives = byOccurrence.get(term.occurrence);
    if (!alternatives) {
      alternatives = [];
      byOccurrence.set(term.occurrence, alternatives);
      expressions.push({
        kind: "selection",
        source,
        descriptor,
        field,
        occurrence: term.occurrence,
        alternatives,
      });
    }
    alternatives.push(alternative);
  }
  return join("or", expressions);
}

export function resolveExpression(layout: FileLayout, terms: Terms): Expression {
  const allOf = (part: Terms): Expression =>
    join(
      "and",
      split(part, "D").map((inner) => resolveField(layout, inner)),
    );
  const anyOf = (part: Terms): Expression => join("or", split(part, "R").map(allOf));
  return join("and", split(attachDaylightTerms(terms), "Y").map(anyOf));
}

/** Every operand, in the order of the value buffer. */
export function operandsOf(expression: Expression): Operand[] {
  const collect = (node: Expression): Operand[] => {
    if (node.kind === "list" || node.kind === "joinable") return [];
    if (node.kind === "coupled") return collect(node.expression);
    if (node.kind === "null") return [node.operand];
    if (node.kind !== "selection") return node.terms.flatMap(collect);
    const spans = node.alternatives.flatMap((alternative) => [alternative, ...alternative.excluded]);
    return spans.flatMap(({ low, high }) => (high ? [low, high] : [low]));
  };
  return collect(expression)
    .flatMap((operand) => (operand.daylight ? [operand, operand.daylight] : operand))
    .sort((left, right) => left.term.offset - right.term.offset);
}
