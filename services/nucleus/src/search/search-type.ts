import { SearchType } from "@inverta/api/review/v1/command_log";
import type { Criterion } from "@inverta/record";
import { isIndexed } from "./search.ts";

/** Goes by the criterion alone, so that the same search is always of the same type. */
export function searchTypeOf(criterion: Criterion): SearchType {
  if (criterion.kind === "descriptor")
    return isOneValue(criterion) ? SearchType.ONE_VALUE : SearchType.ONE_DESCRIPTOR;
  if (!isIndexed(criterion)) return SearchType.NON_DESCRIPTOR;
  const terms = termsOf(criterion, ["and", "or"]);
  if (terms.some(({ kind }) => kind === "scan")) return SearchType.MIXED;
  const descriptors = new Set(
    terms.map((term) => (term.kind === "descriptor" ? term.descriptor : undefined)),
  );
  if (descriptors.has(undefined)) return SearchType.COMPLEX;
  if (descriptors.size === 1)
    return terms.length === 1 && terms.every(isOneValue) ? SearchType.ONE_VALUE : SearchType.ONE_DESCRIPTOR;
  const isConjunction = termsOf(criterion, ["and"]).length === terms.length;
  return isConjunction ? SearchType.CONJUNCTION : SearchType.COMPLEX;
}

function termsOf(criterion: Criterion, through: readonly Criterion["kind"][]): Criterion[] {
  const opens = "terms" in criterion && through.includes(criterion.kind);
  return opens ? criterion.terms.flatMap((term) => termsOf(term, through)) : [criterion];
}

function isOneValue(term: Criterion): boolean {
  if (term.kind !== "descriptor" || term.ranges.length > 1) return false;
  return term.ranges.every(({ from, to }) => to === `${from}\0`);
}
