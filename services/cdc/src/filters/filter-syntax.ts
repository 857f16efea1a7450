import { errorAt, type Token, Tokens, unexpected } from "./tokens.ts";

const DEPTH_MAX = 32;

export type Operator = "=" | "!=" | "<" | "<=" | ">" | ">=";

/** What one value must satisfy. */
export type Test =
  | { kind: "compare"; operator: Operator; value: Token }
  | { kind: "between"; negated: boolean; low: Token; high: Token }
  | { kind: "in"; negated: boolean; values: Token[] }
  | { kind: "starts"; value: Token };

export interface Operand {
  /** `each` stands for whichever image is being tested. */
  image: "each" | "before" | "after";
  name: Token;
}

export type Condition =
  | { kind: "and" | "or"; parts: Condition[] }
  | { kind: "not"; part: Condition }
  | { kind: "changed"; name: Token }
  | { kind: "null"; operand: Operand }
  | { kind: "test"; operand: Operand; test: Test };

const OPERATORS = new Map<string, Operator>([
  ["=", "="],
  ["==", "="],
  ["!=", "!="],
  ["<>", "!="],
  ["<", "<"],
  ["<=", "<="],
  [">", ">"],
  [">=", ">="],
]);

export function parseFilter(source: string): Condition {
  const tokens = new Tokens(source);
  const condition = alternatives(tokens, 0);
  if (tokens.peek().kind !== "end") throw unexpected(tokens.peek(), '"and", "or" or the end');
  return condition;
}

function alternatives(tokens: Tokens, depth: number): Condition {
  return joined(tokens, "or", () => joined(tokens, "and", () => term(tokens, depth)));
}

function joined(tokens: Tokens, kind: "and" | "or", part: () => Condition): Condition {
  const first = part();
  const parts = [first];
  while (tokens.accept(kind)) parts.push(part());
  return parts.length === 1 ? first : { kind, parts };
}

/** A keyword is one only where no name can stand, so fields named IN, IS and OR need no quotes. */
function term(tokens: Tokens, depth: number): Condition {
  if (depth > DEPTH_MAX) throw errorAt(tokens.peek(), `conditions can be nested ${DEPTH_MAX} deep at most`);
  if (tokens.accept("not")) return { kind: "not", part: term(tokens, depth + 1) };
  if (tokens.accept("(")) {
    const inner = alternatives(tokens, depth + 1);
    tokens.expect(")");
    return inner;
  }
  if (tokens.sees("(", 1) && tokens.accept("changed")) {
    const parts = list(tokens, () => tokens.name()).map((name): Condition => ({ kind: "changed", name }));
    return { kind: "or", parts };
  }
  const operand = operandOf(tokens);
  if (!tokens.accept("is")) return { kind: "test", operand, test: testOf(tokens) };
  const negated = tokens.accept("not");
  tokens.expect("null");
  return negated ? { kind: "not", part: { kind: "null", operand } } : { kind: "null", operand };
}

function operandOf(tokens: Tokens): Operand {
  if (!tokens.sees(".", 1)) return { image: "each", name: tokens.name() };
  const image = (["before", "after"] as const).find((word) => tokens.accept(word));
  if (!image) throw unexpected(tokens.peek(), '"before" or "after" (a field in a group is named alone)');
  tokens.expect(".");
  return { image, name: tokens.name() };
}

function testOf(tokens: Tokens): Test {
  const operator = tokens.peek().kind === "symbol" ? OPERATORS.get(tokens.peek().text) : undefined;
  if (operator) {
    tokens.take();
    return { kind: "compare", operator, value: literal(tokens) };
  }
  if (tokens.accept("starts")) {
    tokens.expect("with");
    return { kind: "starts", value: literal(tokens) };
  }
  const negated = tokens.accept("not");
  if (tokens.accept("in")) return { kind: "in", negated, values: list(tokens, () => literal(tokens)) };
  if (!tokens.accept("between")) {
    const expected = negated
      ? '"in" or "between"'
      : 'a comparison, "in", "between", "starts with" or "is null"';
    throw unexpected(tokens.peek(), expected);
  }
  const low = literal(tokens);
  tokens.expect("and");
  return { kind: "between", negated, low, high: literal(tokens) };
}

function list(tokens: Tokens, item: () => Token): Token[] {
  tokens.expect("(");
  const items = [item()];
  while (tokens.accept(",")) items.push(item());
  tokens.expect(")");
  return items;
}

function literal(tokens: Tokens): Token {
  if (tokens.sees("null")) throw errorAt(tokens.peek(), 'write "is null" or "is not null"');
  const isLogical = tokens.sees("true") || tokens.sees("false");
  const token = tokens.take();
  if (isLogical || token.kind === "number" || token.kind === "text") return token;
  if (token.kind === "quoted") return { ...token, kind: "text" };
  throw unexpected(token, "a number, or text in quotes");
}
