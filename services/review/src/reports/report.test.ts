import { fromBinary, toBinary } from "@bufbuild/protobuf";
import { ReportStateSchema } from "@inverta/api/review/v1/report_state";
import * as fc from "fast-check";
import { expect, test } from "vitest";
import { countsOf, mergeCounts, stateOf } from "./counts.ts";
import { planOf } from "./definition/plan.ts";
import { batchOf, definitionOf, named, run } from "./examples.ts";
import { findReport, Replay, suppliedReports, tableOf } from "./index.ts";
import { bucketOf, percentile } from "./rows/histogram.ts";

const supplied = (name) => findReport(suppliedReports, name);
const sumOf = (values) => values.reduce((a, b) => a + b, 0);
const column = ({ rows }, name) => rows.map((row) => row[name]);
const anyEvents = fc.array(
  fc.record({ response: fc.nat(3), durationMicros: fc.nat(), timeOffsetMicros: fc.nat(5_000_000) }),
  { minLength: 1, maxLength: 150, size: "max" },
);
const allFunctions = definitionOf("RSP ADADURA:SUM:MIN:MAX:AVG:PCT:RATE:P50:P95:P99 COMMANDS TRACEID");

test("every function equals a direct computation, in rows and in the total", async () => {
  const check = (line, events, all) => {
    const values = events.map(({ durationMicros }) => durationMicros).sort((a, b) => a - b);
    const times = events.map(({ timeOffsetMicros }) => timeOffsetMicros / 1e6);
    const sum = sumOf(values);
    expect(line).toMatchObject({
      COMMANDS: values.length,
      ADADURA: sum / 1e6,
      ADADURA_MIN: values[0] / 1e6,
      ADADURA_MAX: values.at(-1) / 1e6,
      ADADURA_AVG: expect.closeTo(sum / values.length / 1e6, 9),
      ADADURA_PCT: expect.closeTo((100 * sum) / (sumOf(all.map((each) => each.durationMicros)) || 1), 9),
      ADADURA_RATE:
        events === all
          ? undefined
          : expect.closeTo(sum / 1e6 / Math.max(1, Math.max(...times) - Math.min(...times)), 6),
    });
    for (const percent of [50, 95, 99]) {
      const exact = values[Math.ceil((values.length * percent) / 100) - 1] / 1e6;
      expect(Math.abs(line[`ADADURA_P${percent}`] - exact)).toBeLessThanOrEqual(exact / 100);
    }
  };
  await fc.assert(
    fc.property(anyEvents, (events) => {
      const { rows, total } = run(allFunctions, [batchOf(events)]);
      const groups = Object.entries(Object.groupBy(events, ({ response }) => response));
      expect(rows.map(({ RSP }) => String(RSP))).toEqual(groups.map(([code]) => code));
      for (const [index, [, group]] of groups.entries()) check(rows[index], group, events);
      check(total, events, events);
    }),
    { seed: 1, numRuns: 40 },
  );
});

test("a histogram is within 1/128 of any whole number", async () => {
  await fc.assert(
    fc.property(fc.maxSafeNat(), fc.nat(52), (large, shift) => {
      const value = Math.floor(large / 2 ** shift);
      const estimate = percentile(new Map([[bucketOf(value), 1]]), 1, 50);
      expect(Math.abs(estimate - value)).toBeLessThanOrEqual(value / 128);
    }),
    { seed: 1, numRuns: 1000 },
  );
});

test("stored states merge into what one report would have counted", async () => {
  const worst = { ...supplied("Worst Calls by ADADURA") };
  worst.options = { ...worst.options, entries: 7 };
  await fc.assert(
    fc.property(anyEvents, anyEvents, fc.constantFrom(allFunctions, worst), (early, late, definition) => {
      const batches = [batchOf(early), batchOf(late, { firstSequence: BigInt(early.length + 1) })];
      const states = batches.map((batch) => {
        const replay = new Replay(definition);
        replay.add(batch);
        return fromBinary(ReportStateSchema, toBinary(ReportStateSchema, replay.states()[0]));
      });
      const plan = planOf(definition);
      const counts = mergeCounts(
        plan,
        states.map((state) => countsOf(plan, state)),
      );
      const merged = named(tableOf(definition, counts.map(stateOf)));
      // CMDRESP depends on the commands that came before.
      const comparable = ({ rows, total }) => [...rows, total].map(({ CMDRESP, ...rest }) => rest);
      expect(comparable(merged)).toEqual(comparable(run(definition, batches)));
    }),
    { seed: 1, numRuns: 30 },
  );
});

test("ROUND makes a key a histogram, prices give costs, and a disabled field has no effect", () => {
  const events = [1, 50_000, 50_001].map((durationMicros, file) => ({ durationMicros, file, dataIos: 3 }));
  const definition = definitionOf("*FILE DURATION:ROUND=.05 COMMANDS:SUM:COST=0.1 IOS:COST=0.7");
  expect(run(definition, [batchOf(events)]).rows).toEqual([
    { DBID: 1, DURATION: 0.05, COMMANDS: 2, COMMANDS_COST: 0.2, IOS_COST: 4.2, TOTAL_COST: 4.4 },
    { DBID: 1, DURATION: 0.1, COMMANDS: 1, COMMANDS_COST: 0.1, IOS_COST: 2.1, TOTAL_COST: 2.2 },
  ]);
});

const mixed = batchOf([
  { file: 2, dataIos: 1, timeOffsetMicros: 5 },
  { file: 3, dataIos: 0, timeOffsetMicros: 2 },
  { file: 1, dataIos: 9, timeOffsetMicros: 3 },
  { file: 3, dataIos: 2, timeOffsetMicros: 9, command: "S1" },
]);

test.each([
  [{ displayBy: "SORTED" }, [1, 2, 3]],
  [{ displayBy: "SORTEDDE" }, [3, 2, 1]],
  [{ displayBy: "USAGE" }, [3, 2, 1]],
  [{ displayBy: "SUMFIELD" }, [1, 3, 2]],
  [{ displayBy: "DATETIME" }, [3, 1, 2]],
  [{ displayBy: "LINEAR" }, [2, 3, 1]],
  [{ displayBy: "SUMFIELD", entries: 2 }, [1, 3]],
  [{ limit: 1 }, [1]],
  [{ minCommands: 2 }, [3]],
])("the options %j show the files %j", (options, files) => {
  const table = run(definitionOf("FILE IOS:SUM", { options }), [mixed]);
  expect(column(table, "FILE")).toEqual(files);
  expect(table).toMatchObject({ total: { IOS: 12 }, hiddenRows: BigInt(3 - files.length) });
});

test("a subtotal follows each outermost key of each database, unless Break is off or the order is not by key", () => {
  const batches = [mixed, batchOf([{ file: 3 }], { database: 2 })];
  const lines = (options, view) =>
    run(definitionOf("FILE CMD COMMANDS", { options }), batches, { subtotals: true, ...view })
      .rows.map(({ DBID, FILE, CMD = "*", COMMANDS }) => `${DBID}/${FILE}${CMD}=${COMMANDS}`)
      .join(" ");
  expect(lines({})).toBe("1/1L1=1 1/1*=1 1/2L1=1 1/2*=1 1/3L1=1 1/3S1=1 1/3*=2 2/3L1=1 2/3*=1");
  expect(lines({ subtotals: false }, { database: 2 })).toBe("2/3L1=1");
  expect(lines({}, { database: 2, displayBy: "usage" })).toBe("2/3L1=1");
});

const many = Array.from({ length: 3000 }, (_, index) => ({
  file: index + 1,
  durationMicros: (index * 7919) % 1000,
}));

test("the worst calls are exact in little memory, the earlier of two equal ones first", () => {
  const table = run(supplied("Worst Calls by ADADURA"), [batchOf(many)], { bytesMax: 200_000 });
  const worst = many.toSorted((a, b) => b.durationMicros - a.durationMicros).slice(0, 100);
  expect(column(table, "SEQ")).toEqual(worst.map(({ file }) => file));
  expect(table).toMatchObject({ evictedRows: 0n, overflowCommands: 0n });
  expect(new Set(column(table, "TRACEID").filter((id) => /^[0-9a-f]{32}$/.test(id))).size).toBe(100);
});

test("wrapping keeps the newest calls, and without it the first stay", () => {
  const last = run(supplied("Last 500 Adabas Calls"), [batchOf(many)]);
  expect(column(last, "SEQ")).toEqual(Array.from({ length: 500 }, (_, index) => 3000 - index));
  expect(last.evictedRows).toBe(0n);

  const cramped = run(supplied("Last 500 Adabas Calls"), [batchOf(many)], { bytesMax: 20_000 });
  expect(cramped.rows[0].SEQ).toBe(3000);
  expect(cramped.evictedRows).toBe(BigInt(3000 - cramped.rows.length));

  const first = run(definitionOf("SEQ", { options: { entries: 2 } }), [batchOf(many)]);
  expect(first).toMatchObject({ rows: [{ SEQ: 1 }, { SEQ: 2 }], overflowCommands: 2998n });
});

test("a full report keeps its rows exact and counts what it leaves out", () => {
  const definition = definitionOf("FILE COMMANDS", { options: { maxKilobytes: 4 } });
  const table = run(definition, [batchOf([...many, ...many])]);
  expect(column(table, "COMMANDS")).toEqual(Array(8).fill(2));
  expect(table.overflowCommands).toBe(6000n - 16n);
});

test("histograms cannot outgrow the memory either", () => {
  const table = run(definitionOf("CMD COMMANDS FILE:P50"), [batchOf(many)], { bytesMax: 4096 });
  expect(table.overflowCommands).toBeGreaterThan(2900n);
  expect(table.total.COMMANDS).toBe(3000 - Number(table.overflowCommands));
});

test("the worst transactions give up idle rows first, and say so", () => {
  // Step 1 is among the least until its last call.
  const events = many.flatMap((_, index) => [
    { step: index + 2, durationMicros: 5000 + index, timeOffsetMicros: index },
    { step: 1, durationMicros: index === 2999 ? 1_000_000 : 1, timeOffsetMicros: index },
  ]);
  const table = run(supplied("Worst Transactions by Duration"), [batchOf(events)], { bytesMax: 300_000 });
  expect(table.rows[0]).toMatchObject({ TPTRANNM: 1, COMMANDS: 3000 });
  expect(column(table, "TPTRANNM").slice(1)).toEqual(Array.from({ length: 99 }, (_, index) => 3001 - index));
  expect(table.evictedRows).toBeGreaterThan(2000n);
});

test("a detail report has a line for each command, even for equal ones", () => {
  const table = run(definitionOf("FILE", { detail: true, options: { entries: 3 } }), [mixed]);
  expect(column(table, "FILE")).toEqual([3, 1, 3]);
  expect(table.total).toBeUndefined();
});

test("a failed call does not lower CMDRESP", () => {
  const events = [{ durationMicros: 300 }, { durationMicros: 20, response: 17 }, { durationMicros: 100 }];
  expect(column(run(definitionOf("SEQ CMDRESP"), [batchOf(events)]), "CMDRESP")).toEqual([0.3, 0.3, 0.1]);
});

test("a batch with one bad event counts not at all", () => {
  const replay = new Replay(allFunctions);
  expect(() => replay.add(batchOf([{}, { command: "long" }]))).toThrow("event 2");
  expect(replay.states()).toEqual([]);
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
  const table = run(
    allFunctions,
    batches.map(([nucleus, first, count, droppedTotal]) =>
      batchOf(Array(count).fill({}), {
        nucleus: BigInt(nucleus),
        firstSequence: BigInt(first),
        droppedTotal: BigInt(droppedTotal),
      }),
    ),
  );
  expect(table.droppedCommands).toBe(BigInt(dropped));
});
