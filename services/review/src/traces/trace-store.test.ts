import { create } from "@bufbuild/protobuf";
import { SpanSchema } from "@inverta/api/review/v1/trace";
import { expect, test } from "vitest";
import { TraceStore } from "./trace-store.ts";

const idOf = (number) => String(number).padStart(32, "0");
const spanOf = (trace, more = {}) =>
  create(SpanSchema, { traceId: idOf(trace), spanId: "1".repeat(16), ...more });

test("a trace's spans come back whole, in order of their start", () => {
  const store = new TraceStore(100_000);
  const late = spanOf(1, { name: "später 遅い", startUnixNanos: 9n });
  const early = spanOf(1, { startUnixNanos: 2n, error: "" });
  store.add([late, spanOf(2)]);
  store.add([early]);
  expect(store.get(idOf(1))).toEqual({ spans: [early, late], droppedSpans: 0, linkedFrom: [] });
});

test("the traces that have been quiet longest make room", () => {
  const store = new TraceStore(20_000);
  for (let trace = 1; trace <= 100; trace++) {
    store.add([spanOf(trace, { name: "x".repeat(1000) })]);
    if (trace % 5 === 0) store.add([spanOf(1)]);
  }
  const kept = store.newest(1000).map(({ spans }) => Number(spans[0].traceId));
  expect([...kept]).toEqual([1, 100, 99, 98, 97, 96, 95, 94, 93, 92, 91, 90]);
});

test("an endless trace is cut off, and leaves the others alone", () => {
  const store = new TraceStore(20_000);
  store.add([spanOf(1), ...Array(1000).fill(spanOf(2, { name: "x".repeat(1000) }))]);
  expect(store.get(idOf(1)).spans).toHaveLength(1);
  expect(store.get(idOf(2))).toMatchObject({ spans: { length: 4 }, droppedSpans: 996 });
});

test("traces are found by failure and by their longest span, and know what links to them", () => {
  const store = new TraceStore(1e6);
  const [failed, slow, job] = ["a", "b", "c"].map((digit) => digit.repeat(32));
  const add = (traceId, parts) =>
    store.add([create(SpanSchema, { traceId, spanId: "1".repeat(16), ...parts })]);
  add(failed, { error: "" });
  add(slow, { durationNanos: 50n });
  for (let count = 0; count < 20; count++)
    add(job, { durationNanos: 49n, links: [{ traceId: slow }, { traceId: job }] });
  const found = (filter) =>
    store
      .newest(1, filter)
      .map(({ spans }) => spans[0].traceId)
      .toArray();
  expect([found({ failed: true }), found({ spanNanosMin: 50n })]).toEqual([[failed], [slow]]);
  expect(store.get(slow).linkedFrom.map(({ traceId }) => traceId)).toEqual(Array(16).fill(job));
  expect(store.get(job).linkedFrom).toEqual([]);
});
