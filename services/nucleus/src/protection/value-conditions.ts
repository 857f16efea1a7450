import type { ValueCondition } from "@inverta/api/nucleus/v1/protection";
import { Response, ResponseError } from "@inverta/call";
import { defaultSessionEncoding, toByteString } from "@inverta/encoding";
import { type Criterion, compileSearchBuffer, type FileLayout, type RecordValues } from "@inverta/record";

export type RecordTest = (record: RecordValues) => boolean;

const compiled = new WeakMap<FileLayout, WeakMap<ValueCondition, RecordTest>>();

/** Throws a ResponseError if the condition does not fit the file. */
export function compileCondition(layout: FileLayout, condition: ValueCondition): RecordTest {
  const tests = compiled.get(layout) ?? new WeakMap<ValueCondition, RecordTest>();
  compiled.set(layout, tests);
  const test =
    tests.get(condition) ??
    testOf(
      compileSearchBuffer(layout, condition.searchBuffer).bind(
        toByteString(condition.valueBuffer),
        defaultSessionEncoding,
      ),
    );
  tests.set(condition, test);
  return test;
}

function testOf(criterion: Criterion): RecordTest {
  if ("matches" in criterion) return criterion.matches;
  if (!("terms" in criterion))
    throw new ResponseError(
      Response.searchBufferError,
      "a condition cannot name a command ID or another file",
    );
  const tests = criterion.terms.map(testOf);
  return criterion.kind === "and"
    ? (record) => tests.every((test) => test(record))
    : (record) => tests.some((test) => test(record));
}
