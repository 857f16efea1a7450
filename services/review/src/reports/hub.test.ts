import { create } from "@bufbuild/protobuf";
import { CommandLogBatchSchema } from "@inverta/api/review/v1/command_log";
import * as fc from "fast-check";
import { expect, test } from "vitest";
import { columnsOf } from "./definition.ts";
import { Hub } from "./hub.ts";
import { suppliedReports } from "./supplied-reports.ts";

const [byFile] = suppliedReports;
const batchOf = (events, more = {}) =>
  create(CommandLogBatchSchema, { database: 1, nucleus: 1n, firstSequence: 1n, events, ...more });

function show(hub, definition = byFile, database = 1) {
  const view = hub.view(definition, database);
  const named = (line) =>
    Object.fromEntries(columnsOf(definition).map(({ name }, index) => [name, line[index]]));
  return { ...view, rows: view.rows.map(named), total: view.total && named(view.total) };
}

function run(definition, ...batches) {
  const hub = new Hub([definition], 1_000_000);
  for (const batch of batches) hub.add(batch);
  return show(hub, definition);
}

test("the summary by file has a row for each file and command, in order", () => {
  const events = [
    { command: "L1", file: 11, durationMicros: 300, dataIos: 1, timeOffsetMicros: 5 },
    { command: "L1", file: 11, durationMicros: 100, associatorIos: 2, timeOffsetMicros: 6 },
    { command: "L1", file: 9, durationMicros: 20, response: 17, timeOffsetMicros: 7 },
    { command: "ET", durationMicros: 2000, workIos: 1, timeOffsetMicros: 8 },
  ];
  const view = run(byFile, batchOf(events, { fileNames: { 11: "EMPLOYEES" }, baseTimeMicros: 1000n }));
  expect(view.rows).toMatchObject([
    { FILE: 0, FILENAME: "", CMD: "ET", COMMANDS: 1, IOS: 1 },
    // A failed call does not lower CMDRESP.
    { FILE: 9, FILENAME: "FCB-UNAVAILABLE", CMD: "L1", COMMANDS: 1, CMDRESP: 0.1 },
    { FILE: 11 },
  ]);
  expect(view.rows[2]).toEqual({
    DBID: 1,
    FILE: 11,
    FILENAME: "EMPLOYEES",
    CMD: "L1",
    IOS: 3,
    IOS_AVG: 1.5,
    COMMANDS: 2,
    ADADURA: 0.0004,
    ADADURA_AVG: 0.0002,
    CMDRESP: 0.4,
    CMDRESP_AVG: 0.2,
  });
  expect(view.total).toMatchObject({ FILE: undefined, COMMANDS: 4, IOS_AVG: 1, ADADURA: 0.00242 });
  expect(view.period).toEqual({ firstMicros: 1005, lastMicros: 1008 });
});

test("every function equals a direct computation, in rows and in the total", async () => {
  const definition = { keys: ["RSP"], values: [{ field: "ISNQ", functions: ["SUM", "AVG", "MIN", "MAX"] }] };
  const event = fc.record({ command: fc.constant("S1"), response: fc.nat(12), isnQuantity: fc.nat() });
  const expected = (events) => {
    const values = events.map(({ isnQuantity }) => isnQuantity);
    const sum = values.reduce((a, b) => a + b);
    return {
      ISNQ: sum,
      ISNQ_AVG: sum / values.length,
      ISNQ_MIN: Math.min(...values),
      ISNQ_MAX: Math.max(...values),
    };
  };
  await fc.assert(
    fc.property(fc.array(event, { minLength: 1, maxLength: 60, size: "max" }), (events) => {
      const { rows, total } = run(definition, batchOf(events));
      const groups = Object.entries(Object.groupBy(events, ({ response }) => response));
      expect(rows).toEqual(
        groups.map(([code, group]) => ({ DBID: 1, RSP: Number(code), ...expected(group) })),
      );
      expect(total).toEqual(expected(events));
    }),
    { seed: 1 },
  );
});

test("a field can be both a key and a sum", () => {
  const definition = { keys: ["ADADURA"], values: [{ field: "ADADURA", functions: ["SUM"] }] };
  const event = { command: "L1", durationMicros: 250 };
  expect(run(definition, batchOf([event, event])).rows).toEqual([
    { DBID: 1, ADADURA: 0.00025, ADADURA_SUM: 0.0005 },
  ]);
});

test("a full report keeps its rows exact and counts what it leaves out", () => {
  const hub = new Hub([byFile], 5000);
  const events = Array.from({ length: 50 }, (_, index) => ({ command: "L1", file: index + 1 }));
  hub.add(batchOf([...events, ...events]));
  const { rows, overflowCommands } = show(hub);
  expect(rows.map(({ FILE, COMMANDS }) => [FILE, COMMANDS])).toEqual(
    [1, 2, 3, 4, 5].map((file) => [file, 2]),
  );
  expect(overflowCommands).toBe(90);
});

test("a batch with one bad event counts not at all", () => {
  const hub = new Hub([byFile], 5000);
  expect(() => hub.add(batchOf([{ command: "L1" }, { command: "long" }]))).toThrow("event 2");
  expect(show(hub).rows).toEqual([]);
});

// Each batch is [run, first sequence, events, dropped so far].
test.each([
  ["none, with no gap", 0, [1, 1, 2, 0], [1, 3, 2, 0]],
  ["none, for what came before this service started", 0, [1, 500, 2, 0]],
  ["those that the nucleus dropped, once", 5, [1, 1, 2, 5], [1, 8, 2, 5]],
  ["those lost on the way", 7, [1, 1, 2, 0], [1, 10, 2, 0]],
  ["both kinds", 8, [1, 100, 2, 5], [1, 105, 2, 5]],
  ["those of every run, though runs overlap", 4, [1, 1, 2, 1], [2, 4, 2, 0], [1, 4, 1, 1]],
])("dropped commands are %s", (_, dropped, ...batches) => {
  const view = run(
    byFile,
    ...batches.map(([nucleus, first, count, droppedTotal]) =>
      batchOf(Array(count).fill({ command: "L1" }), {
        nucleus: BigInt(nucleus),
        firstSequence: BigInt(first),
        droppedTotal: BigInt(droppedTotal),
      }),
    ),
  );
  expect(view.droppedCommands).toBe(dropped);
});
