import type { Token, Tokens } from "./scanner.ts";
import type { Comparator, Condition, Criterion, ValueRange } from "./statements.ts";

const spellings: Record<Comparator, string[]> = {
  EQ: ["=", "EQ", "EQUAL"],
  NE: ["¬=", "^=", "!=", "<>", "≠", "NE", "NOTEQUAL"],
  GT: [">", "GT"],
  GE: [">=", "GE"],
  LT: ["<", "LT"],
  LE: ["<=", "LE"],
};

export function parseObject(tokens: Tokens): Token {
  return tokens.peek().kind === "word"
    ? tokens.take()
    : tokens.expected("a field, ISN, USERDATA, USERID or USERTID");
}

/** From after its first object. AND binds more tightly than OR. */
export function parseCondition(tokens: Tokens, firstObject: Token): Condition {
  const alternatives = [[parseCriterion(tokens, firstObject)]];
  for (let word = tokens.accept("AND", "OR"); word; word = tokens.accept("AND", "OR")) {
    if (word === "OR") alternatives.push([]);
    alternatives.at(-1)?.push(parseCriterion(tokens, parseObject(tokens)));
  }
  return alternatives;
}

function parseCriterion(tokens: Tokens, object: Token): Criterion {
  const comparator = parseComparator(tokens);
  const values = parseRange(tokens, comparator === "EQ");
  const excludes = comparator === "EQ" && tokens.accept("BUT") && tokens.expect("NOT");
  return { object, comparator, values, except: excludes ? parseRange(tokens, true) : undefined };
}

function parseComparator(tokens: Tokens): Comparator {
  if (tokens.accept("GREATER")) return tokens.expect("THAN", "EQUAL") === "THAN" ? "GT" : "GE";
  if (tokens.accept("LESS")) return tokens.expect("THAN", "EQUAL") === "THAN" ? "LT" : "LE";
  const comparators = Object.keys(spellings) as Comparator[];
  return (
    comparators.find((comparator) => tokens.accept(...spellings[comparator])) ??
    tokens.expected("a comparison such as =, NE or >=")
  );
}

function parseRange(tokens: Tokens, mayBeRange: boolean): ValueRange {
  const low = parseValue(tokens);
  return { low, high: mayBeRange && tokens.accept("THRU") ? parseValue(tokens) : low };
}

function parseValue(tokens: Tokens): Token {
  const { kind, text } = tokens.peek();
  if (kind === "text" || kind === "hex" || (kind === "number" && /^[-+]?\d{1,29}$/.test(text)))
    return tokens.take();
  return tokens.expected("a value: 'text', X'hex' or a whole number of up to 29 digits");
}
