import type { FieldTerm, SearchTerm } from "@inverta/call";

/** A term, with the `D` term that says which of a repeated hour its value means. */
export type QualifiedTerm = SearchTerm & { readonly daylight?: FieldTerm };

function qualifies(daylight: SearchTerm, value: QualifiedTerm): daylight is FieldTerm {
  return (
    daylight.kind === "field" &&
    daylight.aspect === "daylight" &&
    value.kind === "field" &&
    value.aspect === "value" &&
    value.name === daylight.name &&
    value.occurrence === daylight.occurrence &&
    !value.daylight
  );
}

/** `AA,D,AAD` and `AAD,D,AA` each become one term, which binds tighter than any connector. */
export function attachDaylightTerms([first, ...rest]: readonly [SearchTerm, ...SearchTerm[]]): [
  QualifiedTerm,
  ...QualifiedTerm[],
] {
  const terms: [QualifiedTerm, ...QualifiedTerm[]] = [first];
  for (const term of rest) {
    const index = terms.length - 1;
    const last = terms[index] ?? first;
    if (term.connector !== "D") terms.push(term);
    else if (qualifies(term, last)) terms[index] = { ...last, daylight: term };
    else if (qualifies(last, term)) terms[index] = { ...term, connector: last.connector, daylight: last };
    else terms.push(term);
  }
  return terms;
}
