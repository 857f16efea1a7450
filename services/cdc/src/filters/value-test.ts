import { InputError } from "@inverta/encoding";
import type { JsonScalar } from "@inverta/record";
import {
  effectiveMeaning,
  type Meaning,
  namedValueToJson,
  plainJson,
  type ValueType,
} from "@inverta/record/values";
import type { Operator, Test } from "./filter-syntax.ts";
import { errorAt, type Token, unexpected } from "./tokens.ts";

/** A value as stored, in its JSON form. */
type Value = NonNullable<JsonScalar>;
/** Negative if the value comes before the literal, and NaN if the two have no order. */
type Order = (value: Value) => number;

const HOLDS: Record<Operator, (order: number) => boolean> = {
  "=": (order) => order === 0,
  "!=": (order) => order !== 0,
  "<": (order) => order < 0,
  "<=": (order) => order <= 0,
  ">": (order) => order > 0,
  ">=": (order) => order >= 0,
};

export function compileTest(test: Test, type: ValueType, meaning: Meaning): (value: Value) => boolean {
  const orderTo = (literal: Token): Order => orderOf(literal, type, meaning);
  switch (test.kind) {
    case "compare": {
      const [order, holds] = [orderTo(test.value), HOLDS[test.operator]];
      return (value) => holds(order(value));
    }
    case "between": {
      const [low, high] = [orderTo(test.low), orderTo(test.high)];
      return (value) => (low(value) >= 0 && high(value) <= 0) !== test.negated;
    }
    case "in": {
      const orders = test.values.map(orderTo);
      return (value) => orders.some((order) => order(value) === 0) !== test.negated;
    }
    case "starts": {
      if (!isText(type)) throw errorAt(test.value, '"starts with" is for text fields');
      const start = textOf(test.value);
      return (value) => String(value).startsWith(start);
    }
  }
}

export function isText({ format }: Pick<ValueType, "format">): boolean {
  return format === "A" || format === "W";
}

function compare<Item>(left: Item, right: Item): number {
  return left < right ? -1 : left > right ? 1 : 0;
}

function textOf(literal: Token): string {
  if (literal.kind !== "text") throw unexpected(literal, "text in quotes");
  return literal.text;
}

function orderOf(literal: Token, type: ValueType, meaning: Meaning): Order {
  const kind = effectiveMeaning(type, meaning);
  if (kind === "date") return dateOrder(literal, type, meaning);
  if (kind === "logical") {
    if (literal.kind !== "word") throw unexpected(literal, "true or false");
    const wanted = literal.text.toLowerCase() === "true";
    return (value) => Number(String(value) === (type.format === "A" ? "\x01" : "1")) - Number(wanted);
  }
  if (isText(type)) {
    // A code page has accented letters but no separate accents.
    const given = type.format === "A" ? textOf(literal).normalize("NFC") : textOf(literal);
    const text = type.keepsBlanks ? given : given.replace(/(?<! ) +$/, "");
    return (value) => compare(String(value), text);
  }
  // Events write decimals in quotes, so a filter may too.
  const [, whole, fraction = ""] = /^(?=[-+]?\.?\d)([-+]?\d*)(?:\.(\d*))?$/.exec(literal.text) ?? [];
  if (whole === undefined) throw unexpected(literal, "a number");
  if (type.format === "G") {
    const float = Number(literal.text);
    return (value) => compare(Number(value), float);
  }
  const decimals = kind === "decimal" && meaning.kind === "decimal" ? meaning.decimals : 0;
  const units = BigInt(whole + fraction) * 10n ** BigInt(decimals);
  const scale = 10n ** BigInt(fraction.length);
  return (value) => compare(BigInt(value) * scale, units);
}

function dateOrder(literal: Token, type: ValueType, meaning: Meaning): Order {
  if (literal.kind !== "text") throw unexpected(literal, "a date or a time in quotes, in ISO 8601");
  let stored: bigint;
  try {
    stored = BigInt(String(plainJson(type, meaning, literal.text)));
  } catch (error) {
    throw error instanceof InputError ? errorAt(literal, error.reason) : error;
  }
  // An empty date is not earlier than every other.
  const zeroIsEmpty = namedValueToJson(type, meaning, "") === "";
  return (value) => {
    const number = BigInt(value);
    return zeroIsEmpty && number === 0n && stored !== 0n ? Number.NaN : compare(number, stored);
  };
}
