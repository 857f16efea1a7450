import { createClient, createRouterTransport } from "@connectrpc/connect";
import { ExtractService } from "@inverta/api/cdc/v1/extract";
import { FileEventKind } from "@inverta/api/plog/v1/log_entry";
import { dataForm } from "@inverta/sequential";
import { temporaryFolder } from "@inverta/test/support";
import { asPlatform } from "@inverta/test/support/as-platform";
import * as fc from "fast-check";
import { expect, test } from "vitest";
import { extractService } from "./extract-service.ts";
import { MemoryLog } from "./fixtures.ts";
import { PrimaryOutput } from "./phase-two.ts";
import { RunLimit } from "./run-limit.ts";

const { DEFINED, LOADED, REFRESHED, REDEFINED, DELETED } = FileEventKind;
const sort = { memoryBytes: 1024, spillFolder: temporaryFolder() };
const after = (position) => ({ start: { point: { case: "position", value: BigInt(position) } } });

async function extract({ catalog, plog }, request = {}, options = {}) {
  const service = extractService({ catalog, plog, sort, limit: new RunLimit(1) });
  const client = createClient(
    ExtractService,
    createRouterTransport((router) => router.service(ExtractService, service), asPlatform),
  );
  const output = new PrimaryOutput({
    form: dataForm({ codePage: 819 }),
    framing: "rdw",
    files: [],
    emptyNulls: false,
    ...options,
  });
  const steps = await Array.fromAsync(client.extractRecords({ database: 1, ...request }));
  const bytes = Buffer.concat(steps.flatMap(({ part }) => (part ? [...output.convert(part)] : [])));
  const records = [];
  const start = options.framing === "none" ? Buffer.alloc(4) : Buffer.alloc(0);
  for (let rest = bytes; rest.length > 0; ) {
    const record = Buffer.concat([start, rest]);
    const length = 68 + record.readUInt32BE(16);
    records.push({
      file: record.readUInt16BE(10),
      isn: record.readUInt32BE(12),
      change: record.toString("hex", 48, 49),
      flags: record[49],
      key: record.toString("hex", 52, 60),
      data: record.toString("latin1", 68, length),
    });
    rest = record.subarray(length);
  }
  const rows = records.map(({ file, isn, change, data }) => `${file}/${isn} ${change} ${data}`.trim());
  return { records, rows, warnings: output.warnings, totals: output.totals };
}

function logOf(fdt) {
  const log = new MemoryLog();
  log.event(DEFINED, 1, fdt);
  return log;
}

test.each([
  // The value before the stretch, then the new values; a hyphen is no record.
  ["-a", "04 a"],
  ["oab", "08 b"],
  ["o-", "0c o"],
  ["oa-", "0c a"],
  ["o-a", "08 a"],
  ["-ab", "04 b"],
  ["-a-", "0c a"],
  ["-a-b", "04 b"],
  ["o-a-", "0c a"],
])("the history %s nets to %s", async (history, expected) => {
  const log = logOf("1,AA,1,A");
  for (const [at, AA] of [...history].entries())
    log.commit(1, at + AA === "0-" ? [] : [[5, AA === "-" ? null : { AA }]]);
  expect((await extract(log, after(2))).rows).toEqual([`1/5 ${expected}`]);
});

test("for any history, net changes and all changes in key order both lead to the new state", async () => {
  const steps = fc.array(fc.tuple(fc.integer({ min: 1, max: 8 }), fc.boolean(), fc.nat(9)), {
    maxLength: 60,
    size: "max",
  });
  const property = fc.asyncProperty(steps, fc.nat(30), async (history, cut) => {
    const log = logOf("1,AA,2,U");
    const states = [new Map()];
    for (const [at, [isn, deletes, second]] of history.entries()) {
      const state = new Map(states.at(-1));
      if (!(deletes && state.delete(isn))) state.set(isn, String(at).padStart(2, "0"));
      // The clock jumps both ways.
      log.time = `2025-01-01T00:0${second}:00Z`;
      log.commit(1, [[isn, state.has(isn) ? { AA: at } : null]]);
      states.push(state);
    }
    const start = Math.min(cut, history.length);
    for (const everyChange of [false, true]) {
      const { records } = await extract(log, { ...after(start + 1), everyChange });
      const isns = records.map(({ isn }) => isn);
      expect(isns).toEqual(
        (everyChange ? history.slice(start).map(([isn]) => isn) : [...new Set(isns)]).sort(),
      );
      const state = new Map(states[start]);
      for (const { isn, change, data } of records.sort((left, right) => (left.key < right.key ? -1 : 1))) {
        if (change === "0c") state.delete(isn);
        else state.set(isn, data);
      }
      expect(state).toEqual(states.at(-1));
    }
  });
  await fc.assert(property, { seed: 4, numRuns: 25 });
});

test("file events keep their place, and each definition shapes its own records", async () => {
  const log = logOf("1,AA,1,A");
  log.event(DEFINED, 2, "1,AA,1,A");
  log.commit(2, [[1, { AA: "z" }]]);
  log.commit(1, [
    [9, { AA: "a" }],
    [3, { AA: "b" }],
  ]);
  log.event(LOADED, 1);
  log.event(REDEFINED, 1, "1,AA,1,A 1,AB,2,U");
  log.commit(1, [
    [9, { AA: "c", AB: 7 }],
    [3, null],
  ]);
  log.event(REFRESHED, 1);
  log.event(DELETED, 1);
  log.event(DEFINED, 1, "1,AA,3,U");
  log.commit(1, [[1, { AA: 5 }]]);
  const { rows, warnings } = await extract(log);
  expect(rows.join(", ")).toBe(
    "1/0 10, 1/3 04 b00, 1/9 04 a00, 1/0 14, 1/3 0c b00, 1/9 08 c07, 1/0 18, 1/0 18, 1/0 10, 1/1 04 005, 2/0 10, 2/1 04 z",
  );
  expect(warnings).toEqual([expect.stringMatching(/^file 1 was changed or defined again.* versions 2, 3,/)]);
  const early = { ...after(2), end: after(4).start, files: [1] };
  expect((await extract(log, early)).rows).toEqual(["1/3 04 b", "1/9 04 a"]);
  expect((await extract(log, {}, { files: [2] })).rows).toEqual(["2/0 10", "2/1 04 z"]);
  await expect(extract(log, early, { files: [2] })).rejects.toThrow("made without file 2");
  await expect(extract(log, { files: [3] })).rejects.toThrow("no file 3");
});

test("a record that cannot be decompressed is flagged and reported", async () => {
  const log = logOf("1,AA,2,A 1,AB,1,U,NC");
  log.commit(1, [
    [1, { AA: "ABC", AB: 1 }],
    [2, { AA: "A" }],
    [3, { AA: "B" }],
    [4, { AA: "C", AB: 2 }],
  ]);
  const { records, warnings, totals } = await extract(log, after(1));
  expect(records.map(({ flags, data }) => [flags, data])).toEqual([
    [0x20, "\x04ABC\x02\x1c"],
    [0x20, "\x02A"],
    [0x20, "\x02B"],
    [0, "C 2"],
  ]);
  expect(totals).toMatchObject([{ added: 4, stillCompressed: 3 }]);
  expect(warnings).toEqual([
    "file 1: written compressed, with flag X'20': field AA: the text is longer than its standard length of 2 (once, at ISN 1)",
    "file 1: written compressed, with flag X'20': field AB: the value is null (2 times, first at ISN 2)",
  ]);
  expect((await extract(log, after(1), { emptyNulls: true })).records[1]).toMatchObject({
    flags: 0,
    data: "A 0",
  });
});

test("a record too long for its record word stays compressed, or ends the run, unless there is no framing", async () => {
  const log = logOf("1,AA,250,A,MU");
  const form = dataForm({ codePage: 819, countBytes: 2 });
  log.commit(1, [[1, { AA: Array(300).fill("A") }]]);
  expect((await extract(log, after(1), { form })).records).toMatchObject([{ flags: 0x20 }]);
  log.commit(1, [[2, { AA: Array(300).fill("A".repeat(250)) }]]);
  await expect(extract(log, after(1), { form })).rejects.toThrow("file 1, ISN 2: even compressed");
  const { records } = await extract(log, after(1), { form, framing: "none" });
  expect(records.map(({ flags, data }) => [flags, data.length])).toEqual([
    [0, 75_002],
    [0, 75_002],
  ]);
});

test("an entry of an unknown kind is not skipped", async () => {
  const log = logOf("1,AA,1,A");
  log.append({ case: undefined });
  await expect(extract(log)).rejects.toThrow("position 2 is of a kind");
});
