import { InputError, quoteInput } from "@inverta/encoding";
import {
  type CommandField,
  type ListField,
  type NumberField,
  type TextField,
  withoutTrailingBlanks,
} from "../fields/field.ts";
import { checkAvailable, findField, isSegment } from "../fields/index.ts";
import type { LoggedCommand } from "../logged-command.ts";
import { type Condition, type Item, type Literal, parseRules, ruleFault } from "./parse.ts";

type Test<Value> = (value: Value) => boolean;

interface ReportKind {
  readonly detail: boolean;
  readonly client: boolean;
}

export interface Rules {
  /** Undefined if every command is selected. */
  readonly selects: Test<LoggedCommand> | undefined;
  readonly fields: readonly CommandField[];
}

function anyOf<Value>(tests: Test<Value>[]): Test<Value> {
  return tests.reduce((left, right) => (value) => left(value) || right(value));
}

function allOf<Value>(tests: Test<Value>[]): Test<Value> {
  return tests.reduce((left, right) => (value) => left(value) && right(value));
}

function fieldOf({ field: name, offset }: Condition, report: ReportKind): CommandField {
  try {
    const named = findField(name);
    const field = named.type === "row" && named.inRules ? findField(named.inRules) : named;
    if (field.type === "row" || (field.type === "number" && field.ofRow)) {
      throw new InputError(`${field.name} describes a row, so a rule cannot use it`);
    }
    if (isSegment(field)) throw new InputError(`a rule cannot use a segment; use ${field.name.slice(0, 2)}`);
    checkAvailable(field, report);
    return field;
  } catch (error) {
    throw error instanceof InputError ? ruleFault(offset, error.reason) : error;
  }
}

/** Moving the point in the text keeps 0.07 seconds at exactly 70,000 microseconds. */
function numberOf(field: NumberField, { text, isHex, offset }: Literal): number {
  if (!isHex && !/^(\d+\.?\d*|\.\d+)$/.test(text)) {
    // Durations are the fields with decimals, and all are read in microseconds.
    const unit = { 3: " of milliseconds", 6: " of seconds" }[field.decimals] ?? "";
    throw ruleFault(offset, `${field.name} is a number${unit}, and ${quoteInput(text)} is not`);
  }
  const value = Number(`${isHex ? BigInt(`0x${text}`) : text}e${field.decimals}`);
  if (value > Number.MAX_SAFE_INTEGER) throw ruleFault(offset, `${quoteInput(text)} is too large`);
  return value;
}

function textOf({ type }: TextField | ListField, { text, isHex }: Literal): string {
  if (type === "hex") return text.toUpperCase();
  const value = isHex ? Buffer.from(text, "hex").toString("latin1") : text;
  return withoutTrailingBlanks(type === "code" ? value.toUpperCase() : value);
}

function hasWildcard({ text }: Literal): boolean {
  return text.startsWith("*") || text.endsWith("*");
}

function wildcardTest(pattern: string): Test<string> {
  const part = pattern.replace(/^\*|\*$/g, "");
  if (!pattern.startsWith("*")) return (value) => value.startsWith(part);
  return pattern.endsWith("*") ? (value) => value.includes(part) : (value) => value.endsWith(part);
}

/** Tests one value. For NE it tests equality, which the caller negates. */
function valueTest<Value extends number | string>(
  { operator, items, offset }: Condition,
  convert: (literal: Literal) => Value,
): Test<Value> {
  const itemTest = ({ from, to }: Item): Test<Value> => {
    const low = convert(from);
    if (operator !== "EQ" && operator !== "NE") {
      if (to || items.length > 1 || hasWildcard(from)) {
        throw ruleFault(offset, `${operator} takes one plain value, not a list, range or wildcard`);
      }
      const tests: Record<typeof operator, Test<Value>> = {
        LT: (value) => value < low,
        LE: (value) => value <= low,
        GT: (value) => value > low,
        GE: (value) => value >= low,
      };
      return tests[operator];
    }
    if (to === undefined) {
      return hasWildcard(from) ? (wildcardTest(String(low)) as Test<Value>) : (value) => value === low;
    }
    const high = convert(to);
    if (hasWildcard(from) || hasWildcard(to)) throw ruleFault(from.offset, "a range takes no wildcard");
    if (high < low)
      throw ruleFault(from.offset, "the range ends before it begins; text with a hyphen needs quotes");
    return (value) => value >= low && value <= high;
  };
  return anyOf(items.map(itemTest));
}

function matcher(condition: Condition, field: CommandField): Test<LoggedCommand> {
  if (field.type === "number") {
    const { read } = field;
    const test = valueTest(condition, (literal) => numberOf(field, literal));
    return (command) => test(read(command));
  }
  const test = valueTest(condition, (literal) => textOf(field, literal));
  if (field.type === "list") return (command) => field.read(command).some(test);
  const { read } = field;
  if (field.type === "code") return (command) => test(read(command).toUpperCase());
  return (command) => test(withoutTrailingBlanks(read(command)));
}

/** Throws an InputError that names the character at fault. */
export function compileRules(text: string, report: ReportKind): Rules {
  const fields: CommandField[] = [];
  const conditionTest = (condition: Condition): Test<LoggedCommand> => {
    const field = fieldOf(condition, report);
    fields.push(field);
    const matches = matcher(condition, field);
    return condition.operator === "NE" ? (command) => !matches(command) : matches;
  };
  const alternatives = parseRules(text).map((conditions) => allOf(conditions.map(conditionTest)));
  return { selects: alternatives.length > 0 ? anyOf(alternatives) : undefined, fields };
}
