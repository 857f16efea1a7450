import * as fc from "fast-check";
import { describe, expect, test } from "vitest";
import { analyze, proposeLimit } from "./analysis.ts";
import { changeOf, layoutOf, outputsOf, planFor, sourceOf } from "./fixtures.ts";

const layout = layoutOf("1,AA,8,A");
const rowsOf = ({ files }, file = 11) => files[`${file}.jsonl`].split("\n").slice(0, -1).map(JSON.parse);
const brief = (outputs) =>
  rowsOf(outputs)
    .map(({ flag, record }) => `${flag}:${record.AA}`)
    .join(" ");
const store = (file, isn, AA) => ({ ...changeOf(layout, isn, undefined, { AA }), file });

/** `Sa` stores a, `Ub` updates to b, `D` deletes and `↩` backs out a step; a record that was there before holds o. */
function changesOf(steps) {
  let current = steps.startsWith("S") ? undefined : { AA: "o" };
  const undo = [];
  return steps.split(" ").map(([step, value]) => {
    const before = current;
    const backout = step === "↩";
    current = backout ? undo.pop() : value && { AA: value };
    if (!backout) undo.push(before);
    return { ...changeOf(layout, 5, before, current), backout };
  });
}
const history = (steps) => sourceOf([layout], changesOf(steps));

describe.each([
  ["Sa", "S:a", "S:a", "A:a"],
  ["Sa Ub Uc", "S:c", "S:c", "A:a B:a A:b B:b A:c"],
  ["Ua Ub Uc", "U:c", "B:o U:c", "B:o A:a B:a A:b B:b A:c"],
  ["D", "D:o", "B:o D:o", "B:o"],
  ["Ua D", "D:a", "B:o D:a", "B:o A:a B:a"],
  ["Sa D", "", "", "A:a B:a"],
  ["Sa Ub D", "", "", "A:a B:a A:b B:b"],
  ["D Sa", "D:o S:a", "B:o D:o S:a", "B:o A:a"],
  ["Ua D Sb Uc", "D:a S:c", "B:o D:a S:c", "B:o A:a B:a A:b B:b A:c"],
  ["Sa D Sb", "S:b", "S:b", "A:a B:a A:b"],
  ["D Sa D", "D:o", "B:o D:o", "B:o A:a B:a"],
  ["Sa ↩", "", "", "A:a B:a"],
  ["Ua ↩", "U:o", "B:o U:o", "B:o A:a B:a A:o"],
  ["D ↩", "U:o", "B:o U:o", "B:o A:o"],
  ["Ua Ub ↩", "U:a", "B:o U:a", "B:o A:a B:a A:b B:b A:a"],
  ["Ua Uo", "U:o", "B:o U:o", "B:o A:a B:a A:o"],
  ["Sa D ↩", "S:a", "S:a", "A:a B:a A:a"],
  ["D Sa ↩ ↩", "U:o", "B:o U:o", "B:o A:a B:a A:o"],
  ["D Sa D ↩", "D:o S:a", "B:o D:o S:a", "B:o A:a B:a A:a"],
  ["D ↩ Ua D", "D:a", "B:o D:a", "B:o A:o B:o A:a B:a"],
])("%s", (steps, ...expected) => {
  test.each(["delta", "first-last", "all"].map((mode, at) => [mode, expected[at]]))(
    "in %s gives [%s]",
    async (mode, rows) => expect(brief(await outputsOf(history(steps), { mode }))).toBe(rows),
  );
});

test("Total counts the images read, and the other figures the rows written", async () => {
  const totals = async (steps, mode) => (await outputsOf(history(steps), { mode })).files["11.totals"];
  expect(await totals("Sa Ub Uc", "delta")).toBe(
    "00000000005 Total, 0000000001 Stores, 0000000000 Updates, 0000000000 Deletes\n",
  );
  expect(await totals("Ua D", "first-last")).toBe(
    "00000000003 Total, 0000000000 Stores, 0000000000 Updates, 0000000001 Deletes\n",
  );
  expect(await totals("Sa Ub Uc", "all")).toBe(
    "00000000005 Total, 0000000002 BI Images, 0000000003 AI Images\n",
  );
});

test("the report counts images, changes, back-outs, records and store/deletes", async () => {
  const source = sourceOf([layout], [...changesOf("Ua D Sb D Sc D ↩"), store(11, 6, "x")]);
  expect((await outputsOf(source)).summary).toMatchObject({
    warnings: [],
    reports: [
      { beforeImages: 4n, afterImages: 5n, changes: 8n, backouts: 1n, records: 2n, storeDeletes: 1n },
    ],
  });
});

test("an empty log gives no rows and zero totals", async () => {
  for (const [format, name, data] of [
    ["fixed", "11.txt", ""],
    ["jsonl", "11.jsonl", ""],
    ["csv", "11.csv", "flag,file,isn,AA\r\n"],
  ]) {
    expect((await outputsOf(sourceOf([layout], []), { format })).files).toMatchObject({
      [name]: data,
      "11.totals": "00000000000 Total, 0000000000 Stores, 0000000000 Updates, 0000000000 Deletes\n",
    });
  }
});

test("input without before images gives Delta, and refuses the other modes", async () => {
  const netted = () => {
    const changes = changesOf("Ua Ub").map((change) => ({ ...change, before: "" }));
    return { ...sourceOf([layout], changes), beforeImages: false };
  };
  expect(brief(await outputsOf(netted()))).toBe("U:b");
  for (const mode of ["first-last", "all"]) {
    await expect(outputsOf(netted(), { mode })).rejects.toThrow(/ADACDC.* only --mode delta/);
  }
});

test("inputs that are out of order give a warning", async () => {
  const { summary } = await outputsOf(sourceOf([layout], changesOf("Sa Ub").reverse()));
  expect(summary.warnings).toEqual([expect.stringContaining("out of order")]);
});

describe("a utility run", () => {
  const event = (kind, file = 11) => ({ kind, file, place: "position 9" });
  const source = (...events) =>
    sourceOf([layout], [store(11, 1, "a"), store(11, 2, "b"), ...events, store(11, 1, "c")]);

  test("that empties the file voids the changes before it, except in All", async () => {
    const outputs = await outputsOf(source(event("loaded"), event("emptied")));
    expect(brief(outputs)).toBe("S:c");
    expect(outputs.summary.reports).toMatchObject([{ emptied: true, loaded: false, superseded: 2n }]);
    expect(outputs.summary.warnings).toEqual([
      expect.stringMatching(/^file 11 was refreshed or deleted at position 9/),
    ]);
    expect(outputs.files["11.events"]).toMatch(/^file 11 was loaded .*\nfile 11 was refreshed .*\n$/);
    expect(brief(await outputsOf(source(event("emptied")), { mode: "all" }))).toBe("A:a A:c A:b");
  });

  test("stops the run if the profile says so, unless it is another file's", async () => {
    await expect(outputsOf(source(event("loaded")), { utilityRuns: "stop" })).rejects.toThrow(
      "file 11 was loaded at position 9",
    );
    const { files } = await outputsOf(source(event("loaded", 12)), { utilityRuns: "stop" });
    expect(Object.keys(files)).toEqual(["11.jsonl", "11.totals"]);
  });
});

describe("an expanded file", () => {
  const components = [
    { file: 11, minIsn: 1 },
    { file: 13, minIsn: 201 },
    { file: 12, minIsn: 101 },
  ];
  const expanded = (source, logicalIsns = false) =>
    outputsOf(source, { files: [{ file: 11, components, logicalIsns }] });
  const isns = async (changes, logicalIsns) =>
    rowsOf(await expanded(sourceOf([layout], changes), logicalIsns)).map(({ file, isn }) => `${file}/${isn}`);

  test("has its components' rows under the anchor, with logical ISNs", async () => {
    expect(await isns([store(13, 1, "c"), store(12, 100, "b"), store(11, 1, "a")])).toEqual([
      "11/1",
      "11/200",
      "11/201",
    ]);
    expect(await isns([store(13, 201, "c"), store(12, 101, "b")], true)).toEqual(["11/101", "11/201"]);
    const refresh = { kind: "emptied", file: 12, place: "position 3" };
    expect(await isns([store(11, 1, "a"), store(12, 1, "b"), refresh])).toEqual(["11/1"]);
  });

  test("refuses an ISN outside its component's range, and a component with other fields", async () => {
    await expect(isns([store(12, 101, "b")])).rejects.toThrow("ISN 101 of file 12 gives the logical ISN 201");
    await expect(isns([store(12, 1, "b")], true)).rejects.toThrow("outside its range of 101 to 200");
    const source = sourceOf([layout], [store(12, 1, "b")]);
    source.files.set(12, { database: 1, file: 12, layouts: new Map([[1, layoutOf("1,ZZ,8,A")]]) });
    await expect(expanded(source)).rejects.toThrow("file 12 has other fields than its anchor");
  });
});

describe("repeating fields", () => {
  const repeating = layoutOf("1,AI,2,A,MU 1,AQ,PE 2,AT,2,A,MU");
  const values = (count) => Array.from({ length: count }, (_, at) => `v${at}`);
  const source = () =>
    sourceOf(
      [repeating],
      [0, 2, 2, 5].map((count, at) =>
        changeOf(repeating, at + 1, undefined, {
          AI: values(count),
          AQ: [{ AT: values(1) }, { AT: values(at + 1) }],
        }),
      ),
    );

  test("are counted, and a limit is proposed for any coverage", async () => {
    const [{ images, fields }] = await analyze(source(), planFor());
    expect(images).toBe(4n);
    expect(fields.map(({ name, kind, imagesByCount }) => [name, kind, imagesByCount])).toEqual([
      ["AI", "MU", { 0: 1n, 2: 2n, 5: 1n }],
      ["AQ", "PE", { 2: 4n }],
      ["AT", "MU in PE", { 1: 1n, 2: 1n, 3: 1n, 4: 1n }],
    ]);
    expect([100, 76, 75, 25].map((coverage) => proposeLimit(fields[0], coverage))).toEqual([
      { limit: 5, cut: 0 },
      { limit: 5, cut: 0 },
      { limit: 2, cut: 1 },
      { limit: 1, cut: 3 },
    ]);
  });

  test("past their limit go into the exception report", async () => {
    const { files, summary } = await outputsOf(source(), { format: "csv", layout: { occurrences: 3 } });
    expect(files["11.exceptions"]).toMatch(/^file,isn,field,found,kept\n11,4,AI,5,3\n11,4,AT.2.,4,3\n$/);
    expect(summary.reports[0].exceptions).toBe(2n);
    expect(summary.warnings).toContainEqual(expect.stringContaining("see 11.exceptions"));
  });
});

test("applying Delta to the old state gives the new, wherever the history is cut into runs", async () => {
  const key = fc.tuple(fc.constantFrom(11, 12), fc.integer({ min: 1, max: 5 }));
  const action = fc.constantFrom(
    ..."put put put put delete delete undo undo undo commit cut refresh".split(" "),
  );
  const steps = fc.array(fc.tuple(key, action), { maxLength: 150, size: "max" });
  const options = { files: [{ file: 11 }, { file: 12 }] };
  const property = fc.asyncProperty(fc.array(key), steps, async (oldKeys, steps) => {
    const applied = new Map(oldKeys.map(([file, isn]) => [`${file}/${isn}`, { AA: `old${isn}` }]));
    const state = new Map(applied);
    const empty = (records, file) =>
      [...records.keys()].map((key) => key.startsWith(file) && records.delete(key));
    let [changes, undo] = [[], []];
    const change = (file, isn, after, backout) => {
      const before = state.get(`${file}/${isn}`);
      if (after) state.set(`${file}/${isn}`, after);
      else state.delete(`${file}/${isn}`);
      changes.push({ ...changeOf(layout, isn, before, after), file, backout });
      if (!backout) undo.push([file, isn, before]);
    };
    const apply = async () => {
      const outputs = await outputsOf(sourceOf([layout], changes), options);
      expect(await outputsOf(sourceOf([layout], changes), options, 2000)).toEqual(outputs);
      for (const { file, emptied } of outputs.summary.reports) {
        if (emptied) empty(applied, file);
        for (const { flag, isn, record } of rowsOf(outputs, file)) {
          expect(applied.has(`${file}/${isn}`)).toBe(flag !== "S");
          if (flag === "D") applied.delete(`${file}/${isn}`);
          else applied.set(`${file}/${isn}`, { AA: record.AA });
        }
      }
      expect(applied).toEqual(state);
      changes = [];
    };
    for (const [step, [[file, isn], action]] of steps.entries()) {
      if (action === "put") change(file, isn, { AA: `new${step}` }, false);
      if (action === "delete" && state.has(`${file}/${isn}`)) change(file, isn, undefined, false);
      if (action === "undo" && undo.length > 0) change(...undo.pop(), true);
      if (action === "commit") undo = [];
      if (action === "cut" && isn <= 2) await apply();
      if (action !== "refresh" || isn !== 1) continue;
      empty(state, file);
      undo = [];
      changes.push({ kind: "emptied", file, place: `step ${step}` });
    }
    await apply();
  });
  await fc.assert(property, { seed: 20_250_203, numRuns: 40 });
});

test("an output name holds for the generated files too, and for what they refer to", async () => {
  const generate = ["cobol", "dsx", "ddm", "oracle", "sqlserver", "postgresql", "options"];
  const { files } = await outputsOf(history("Sa"), {
    format: "fixed",
    outputName: "staff",
    layout: { generate },
  });
  expect(Object.keys(files).filter((name) => !name.startsWith("staff."))).toEqual([]);
  expect(files["staff.postgresql-load.sql"]).toContain("staff.txt");
  expect(Object.values(files).join("\n")).not.toMatch(/\b11\.[a-z]/);
});
