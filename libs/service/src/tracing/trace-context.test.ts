import { expect, test } from "vitest";
import { parseTraceparent } from "./trace-context.ts";

const traceId = "ab".repeat(16);
const spanId = "cd".repeat(8);

test.each([`00-${traceId}-${spanId}-01`, `01-${traceId}-${spanId}-01-later`])("%s is read", (text) => {
  expect(parseTraceparent(text)).toMatchObject({ traceId, spanId, traceFlags: 1 });
});

test.each([
  "",
  traceId,
  `ff-${traceId}-${spanId}-01`,
  `00-${traceId}-${spanId}-01-more`,
  `00-${traceId}-${spanId}-01\n`,
  `00-${"0".repeat(32)}-${spanId}-01`,
  `00-${traceId}-${"0".repeat(16)}-01`,
  `00-${traceId.toUpperCase()}-${spanId}-01`,
])("%j is ignored", (text) => {
  expect(parseTraceparent(text)).toBeUndefined();
});
