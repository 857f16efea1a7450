// Gives conditions their meaning. Values compare as Adabas sorts them: text blank-padded in its code page, numbers by value.
import {
  type ByteString,
  type CodePage,
  codePage,
  decodeIbmFloat,
  decodeIeeeFloat,
  decodeSigned,
  decodeUnsigned,
  encodeUnsigned,
  InputError,
  type Integer,
  stripTrailing,
  toByteString,
} from "@inverta/encoding";
import type { ElementaryField, RecordValues } from "@inverta/record";
import { absentValue, loadFloat, loadInteger, storedPage } from "@inverta/record/values";
import { indexesNeeded, resolveElementaryField, valuesAt } from "./field-reference.ts";
import type { LoggedImage } from "./logged-image.ts";
import { faultAt, type Token } from "./scanner.ts";
import { bindField, type Scope, specialObject } from "./scope.ts";
import type { Comparator, Condition, Criterion } from "./statements.ts";

export type ImageTest = (image: LoggedImage) => boolean;

/** One kind of value: how it is written in a statement, and how two compare. */
interface Domain<Value> {
  literal(token: Token): Value;
  compare(left: Value, right: Value): number;
}

const idBytes = 8;
const userDataBytes = 30;
const literalBytesMax = 253;

/** The log does not tell the encoding of C5 data, which is taken to be a session's default. */
export const userDataPage = codePage(819);

function order<Value>(left: Value, right: Value): number {
  return left < right ? -1 : left > right ? 1 : 0;
}

function hexBytes({ text }: Token): ByteString {
  return toByteString(Buffer.from(text, "hex"));
}

function bounded(token: Token, bytes: ByteString, bytesMax: number): ByteString {
  if (bytes.length > bytesMax) throw faultAt(token, `the value may have ${bytesMax} bytes here`);
  return bytes;
}

function texts(page: CodePage, bytesMax: number, takesNumbers = false): Domain<ByteString> {
  return {
    literal(token) {
      if (token.kind === "hex") return bounded(token, hexBytes(token), bytesMax);
      if (token.kind === "number") {
        if (!takesNumbers || token.text.startsWith("-"))
          throw faultAt(token, "the value must be 'text' or X'hex'");
        return bounded(token, encodeUnsigned(BigInt(token.text)).padStart(bytesMax, "\0"), bytesMax);
      }
      let bytes: ByteString;
      try {
        bytes = page.encode(stripTrailing(token.text, " "));
      } catch (error) {
        throw error instanceof InputError ? faultAt(token, error.message) : error;
      }
      return bounded(token, bytes, bytesMax);
    },
    compare: (left, right) =>
      order(left.padEnd(right.length, page.blank), right.padEnd(left.length, page.blank)),
  };
}

function numbers({
  format,
  length,
  storage,
}: Pick<ElementaryField, "format" | "length"> & Partial<ElementaryField>): Domain<Integer> {
  return {
    literal(token) {
      const isDecimal = format === "P" || format === "U";
      if (token.kind === "number") {
        const number = BigInt(token.text);
        if (format !== "B" || number >= 0) return number;
        if (number < -(2n ** 31n)) throw faultAt(token, "a negative binary value must fit four bytes");
        return BigInt.asUintN(32, number);
      }
      if (token.kind === "text" || isDecimal)
        throw faultAt(token, `the value must be a number${isDecimal ? "" : " or X'hex'"}`);
      if (format === "B") return decodeUnsigned(bounded(token, hexBytes(token), 126));
      const bytes = bounded(token, hexBytes(token), length || 8);
      if (format === "F") return decodeSigned(bytes.padStart(length, "\0"));
      return (storage?.edition === "mainframe" ? decodeIbmFloat : decodeIeeeFloat)(
        bytes.padEnd(length, "\0"),
      );
    },
    compare: order,
  };
}

const orderTests: Record<Exclude<Comparator, "EQ">, (order: number) => boolean> = {
  NE: (order) => order !== 0,
  GT: (order) => order > 0,
  GE: (order) => order >= 0,
  LT: (order) => order < 0,
  LE: (order) => order <= 0,
};

function testOf<Value>(
  { comparator, values, except }: Criterion,
  { literal, compare }: Domain<Value>,
  read: (image: LoggedImage) => Value,
): ImageTest {
  if (comparator !== "EQ") {
    const bound = literal(values.low);
    return (image) => orderTests[comparator](compare(read(image), bound));
  }
  const within = (range: typeof values): ((value: Value) => boolean) => {
    const [low, high] = [literal(range.low), literal(range.high)];
    if (compare(low, high) > 0) throw faultAt(range.high, "the range ends below its start");
    return (value) => compare(value, low) >= 0 && compare(value, high) <= 0;
  };
  const [included, excluded] = [within(values), except && within(except)];
  return (image) => {
    const value = read(image);
    return included(value) && !excluded?.(value);
  };
}

/** IDs are printable ASCII, which every code page has. */
export function idOf(image: LoggedImage, name: "USERID" | "USERTID", page: CodePage): ByteString {
  return page
    .encode(name === "USERID" ? image.origin.userId : image.origin.terminalId)
    .padEnd(idBytes, page.blank);
}

function bindCriterion(criterion: Criterion, scope: Scope): ImageTest {
  const { object } = criterion;
  const special = specialObject(object, scope);
  if (special === "ISN") return testOf(criterion, numbers({ format: "B", length: 4 }), ({ isn }) => isn);
  if (special === "USERDATA") {
    const test = testOf(criterion, texts(userDataPage, userDataBytes), ({ bytes }) =>
      bytes.slice(0, userDataBytes),
    );
    return (image) => image.type === "C5" && test(image);
  }
  if (special)
    return testOf(criterion, texts(scope.idPage, idBytes, true), (image) =>
      idOf(image, special, scope.idPage),
    );
  const testFor = bindField(object, scope, (shape) => {
    const reference = resolveElementaryField(object, shape);
    const { field, name, indexes } = reference;
    const needed = indexesNeeded(field);
    if (indexes.length < needed || indexes.some(({ first, last }) => first !== last)) {
      throw faultAt(
        object,
        `a comparison needs one value of ${name}, such as ${field.name}${needed === 1 ? "1" : "1(1)"}`,
      );
    }
    if (field.chunked)
      throw faultAt(object, `${name} is an LB field, whose values can only be tested with CHANGES`);
    const stored = ({ record }: LoggedImage): ByteString => valuesAt(reference, record)[0]?.value ?? "";
    if (field.format === "A" || field.format === "W")
      return testOf(criterion, texts(storedPage(field), literalBytesMax), stored);
    const load = field.format === "G" ? loadFloat : loadInteger;
    return testOf(criterion, numbers(field), (image) => load(field, stored(image)));
  });
  return (image) => testFor(image)?.(image) ?? false;
}

export function bindCondition(condition: Condition, scope: Scope): ImageTest {
  const alternatives = condition.map((criteria) =>
    criteria.map((criterion) => bindCriterion(criterion, scope)),
  );
  return (image) => alternatives.some((tests) => tests.every((test) => test(image)));
}

/** A value that does not exist counts as empty, so a range changes only if one of its values does. */
export function bindChanges(
  object: Token,
  scope: Scope,
): (before: LoggedImage, after: LoggedImage) => boolean {
  if (specialObject(object, scope)) throw faultAt(object, "only a field can be tested with CHANGES");
  const referenceFor = bindField(object, scope, (shape) => resolveElementaryField(object, shape));
  return (before, after) => {
    const reference = referenceFor(after);
    if (!reference) return false;
    const present = (record: RecordValues): string =>
      JSON.stringify(
        valuesAt(reference, record).filter(({ value }) => value !== absentValue(reference.field)),
      );
    return present(before.record) !== present(after.record);
  };
}
