export type Comparator = "EQ" | "NE" | "LT" | "LE" | "GT" | "GE";

const comparatorsBySymbol: Readonly<Record<string, Comparator>> = { "=": "EQ", "<": "LT", ">": "GT" };

/** `token` is one of the six words or `=`, `<`, `>`. */
export function toComparator(token: string): Comparator {
  return comparatorsBySymbol[token] ?? (token as Comparator);
}
