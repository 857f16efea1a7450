import { parseSearchBuffer, type SearchTerm } from "@inverta/call";
import type { ByteString, DataEncoding } from "@inverta/encoding";
import type { Descriptor } from "../descriptors/descriptor.ts";
import type { FileLayout } from "../file-layout.ts";
import { type Coupling, refuseCoupling, resolveCoupled } from "./coupling.ts";
import {
  type Criterion,
  derivedCriterion,
  descriptorCriterion,
  joinableCriterion,
  nullCriterion,
  scanCriterion,
} from "./criterion.ts";
import { type Expression, operandsOf, resolveExpression } from "./expression.ts";
import { type KeyRange, rangeOf, subtractRanges, uniteRanges } from "./key-range.ts";
import { refuse } from "./operand.ts";
import { SearchValues } from "./search-values.ts";

/** The stretch of one descriptor that L3 or L9 reads. */
export interface DescriptorRange {
  readonly descriptor: Descriptor;
  readonly range: KeyRange;
  readonly occurrence?: number | undefined;
  /** The key at which the read starts, if the search buffer gives one and includes it. */
  readonly startKey?: ByteString | undefined;
}

/** A search buffer compiled for one layout. Every failure is a ResponseError. */
export interface SearchBuffer {
  /** Those of the call's own file, each once. */
  readonly fieldNames: readonly string[];
  /** Whether it reaches other files, and so goes stale when their layouts or couplings change. */
  readonly coupled: boolean;
  bind(valueBuffer: ByteString, encoding: DataEncoding): Criterion;
  bindRange(valueBuffer: ByteString, encoding: DataEncoding, descending: boolean): DescriptorRange;
}

function bindExpression(expression: Expression, values: SearchValues): Criterion {
  if (expression.kind === "list") return expression;
  if (expression.kind === "joinable") return joinableCriterion(expression.field);
  if (expression.kind === "coupled") {
    const { kind, file, own, other } = expression;
    return { kind, file, own, other, criterion: bindExpression(expression.expression, values) };
  }
  if (expression.kind === "null") {
    const { field, operand } = expression;
    return nullCriterion(field, values.wantsNull(operand), operand.term.occurrence);
  }
  if (expression.kind !== "selection") {
    return { kind: expression.kind, terms: expression.terms.map((term) => bindExpression(term, values)) };
  }
  const { descriptor, source, field, occurrence, alternatives } = expression;
  const ranges = uniteRanges(
    alternatives.flatMap((alternative) => {
      const included = values.ranges(alternative);
      if (alternative.excluded.length === 0) return included;
      return subtractRanges(
        included,
        alternative.excluded.flatMap((span) => values.ranges(span)),
      );
    }),
  );
  if (descriptor) return descriptorCriterion(descriptor, source, ranges, occurrence);
  return source.kind === "field"
    ? scanCriterion(field, ranges, occurrence)
    : derivedCriterion(source, ranges, occurrence);
}

function bindRange(
  expression: Expression,
  first: SearchTerm,
  values: SearchValues,
  descending: boolean,
): DescriptorRange {
  const [span, another] = expression.kind === "selection" ? expression.alternatives : [];
  if (expression.kind !== "selection" || !span || another || span.excluded.length > 0) {
    refuse(first, "a sequential read takes one value or one range");
  }
  const { descriptor, occurrence } = expression;
  if (!descriptor) refuse(first, "a sequential read needs a descriptor");
  if (descriptor.kind === "phonetic") refuse(first, "a phonetic descriptor cannot be read in sequence");
  const { low, high } = span;
  if (high) {
    const { lowKey, highKey, range } = values.between(low, high);
    const excludesStart = descending ? high.term.comparator === "LT" : low.term.comparator === "GT";
    const startKey = descending ? highKey : lowKey;
    return { descriptor, range, occurrence, startKey: excludesStart ? undefined : startKey };
  }
  const fromStart = descending ? "LE" : "GE";
  // A value alone is where the reading starts. With EQ it is also where it ends.
  const { comparator = fromStart } = low.term;
  if (comparator === "NE") refuse(first, "a sequential read cannot use NE");
  const key = values.key(low, comparator);
  return {
    descriptor,
    range: rangeOf(comparator, key),
    occurrence,
    startKey: comparator === fromStart || comparator === "EQ" ? key : undefined,
  };
}

/** The parts that are about the call's own file. */
function leavesOf(expression: Expression): Expression[] {
  return "terms" in expression ? expression.terms.flatMap(leavesOf) : [expression];
}

function namesOf(leaf: Expression): string[] {
  return leaf.kind === "coupled" ? [leaf.own.name] : operandsOf(leaf).map(({ term }) => term.name);
}

/** Without `coupling`, a search buffer that names a file is response 61. */
export function compileSearchBuffer(layout: FileLayout, text: string, coupling?: Coupling): SearchBuffer {
  const syntax = parseSearchBuffer(text);
  const { terms } = syntax;
  const namesFiles = syntax.couplings.length > 0 || terms.some((term) => term.file !== undefined);
  const expression = namesFiles
    ? resolveCoupled(layout, syntax, coupling ?? refuseCoupling("this command cannot couple files"))
    : resolveExpression(layout, terms);
  const operands = operandsOf(expression);
  const leaves = leavesOf(expression);
  return {
    fieldNames: [...new Set(leaves.flatMap(namesOf))],
    coupled: leaves.some((leaf) => leaf.kind === "coupled"),
    bind: (valueBuffer, encoding) =>
      bindExpression(expression, new SearchValues(operands, valueBuffer, encoding)),
    bindRange: (valueBuffer, encoding, descending) =>
      bindRange(expression, terms[0], new SearchValues(operands, valueBuffer, encoding), descending),
  };
}
