import { create } from "@bufbuild/protobuf";
import { SpanSchema } from "@inverta/api/review/v1/trace";
import * as fc from "fast-check";
import { expect, test } from "vitest";
import { durationText, waterfall } from "./waterfall.ts";

function span(spanId, parentSpanId, name, [startMs, durationMs], { attributes = {}, ...rest } = {}) {
  return create(SpanSchema, {
    ...{ traceId: "a", spanId, parentSpanId, name, service: "nucleus", ...rest },
    startUnixNanos: BigInt(startMs * 1e6),
    durationNanos: BigInt(durationMs * 1e6),
    attributes: Object.fromEntries(
      Object.entries(attributes).map(([key, value]) => [key, { value: { case: "text", value } }]),
    ),
  });
}

const spans = [
  span("1", "client", "A1", [0, 80], {
    attributes: { "db.system.name": "adabas", "db.collection.name": "11", "db.response.status_code": "0" },
  }),
  span("2", "1", "hold wait", [0, 60], {
    attributes: { "inverta.isn": "7", "inverta.holder.job": "NIGHT RUN" },
    links: [{ traceId: "b".repeat(32) }],
  }),
  span("3", "1", "commit", [60, 20]),
  span("4", "3", "publish", [90, 10], { service: "cdc", error: "no\u001b[2Jstream" }),
];

test("spans hang under their parents, with bars on one axis and what matters beneath", () => {
  expect(waterfall(spans, 73)).toMatchInlineSnapshot(`
    [
      "SPAN         SERVICE   DURATION  0 ─────────────────────────────── 100 ms",
      "A1           nucleus    80.0 ms  ████████████████████████████████",
      "│   file=11 response=0",
      "├ hold wait  nucleus    60.0 ms  ████████████████████████",
      "│     isn=7 holder.job="NIGHT RUN" link=bbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbb",
      "└ commit     nucleus    20.0 ms  ························████████",
      "  └ publish  cdc        10.0 ms  ····································▒▒▒▒",
      "        FAILED no\\u001b[2Jstream",
    ]
  `);
});

test("on a narrow terminal the service moves to the details, which wrap", () => {
  expect(waterfall(spans, 44)).toMatchInlineSnapshot(`
    [
      "SPAN          DURATION  0 ─────────── 100 ms",
      "A1             80.0 ms  ████████████████",
      "│   [nucleus] file=11 response=0",
      "├ hold wait    60.0 ms  ████████████",
      "│     [nucleus] isn=7 holder.job="NIGHT RUN"",
      "│     link=bbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbb",
      "└ commit       20.0 ms  ············████",
      "  │   [nucleus]",
      "  └ publish    10.0 ms  ··················▒▒",
      "        [cdc] FAILED no\\u001b[2Jstream",
    ]
  `);
});

test("a long pause is shortened and named, so that the bars before it stay readable", () => {
  const late = span("5", "4", "process", [3_600_100, 10], { service: "cli" });
  expect(
    waterfall([...spans, late], 73).filter((line) => /commit|process|later|SPAN/.test(line)),
  ).toMatchInlineSnapshot(`
    [
      "SPAN           SERVICE   DURATION  0 ───────────────────────────── 3600 s",
      "└ commit       nucleus    20.0 ms  ···················██████",
      "    └ process  cli        10.0 ms  ·································┊████",
      "          (3600 s later)",
    ]
  `);
});

test("whatever the spans, each is drawn once, within the width, and harmlessly", async () => {
  const id = fc.integer({ min: 0, max: 40 }).map(String);
  const text = fc.string({ unit: "binary", maxLength: 150 });
  const anySpan = fc
    .tuple(
      id,
      id,
      text,
      fc.tuple(fc.nat(1e6), fc.nat(1e6)),
      fc.record({ service: text, attributes: fc.dictionary(text, text, { maxKeys: 2 }) }),
    )
    .map((parts) => span(...parts));
  await fc.assert(
    fc.property(
      fc.array(anySpan, { minLength: 1, maxLength: 40 }),
      fc.integer({ min: 30, max: 200 }),
      (some, columns) => {
        const lines = waterfall(
          some.toSorted((a, b) => Number(a.startUnixNanos - b.startUnixNanos)),
          columns,
        );
        expect(lines.filter((line) => line.length > columns || /\p{Cc}/u.test(line))).toEqual([]);
        expect(lines.filter((line) => /s {2}[·┊]*█+$/.test(line))).toHaveLength(some.length);
      },
    ),
    { seed: 1, numRuns: 60 },
  );
});

test("durations have three digits", () => {
  expect([400n, 999_499n, 999_500n, 12_340_000n, 61_000_000_000n].map(durationText)).toEqual([
    "0 µs",
    "999 µs",
    "1.00 ms",
    "12.3 ms",
    "61.0 s",
  ]);
});
