import { codePage, defaultSessionEncoding } from "@inverta/encoding";
import { describe, expect, test } from "vitest";
import { answer, layoutOf } from "../fixtures.ts";
import { compileFormatBuffer, compileSearchBuffer, recordFromJson, recordToJson } from "../index.ts";

const systemAt = (time, openUser = "USER1") => ({
  timeMicros: BigInt(Date.parse(time)) * 1000n + 12n,
  sessionId: "\x00\xe9ID",
  openUser,
  sessionUser: "zoë",
  jobName: "JOB¤",
});
const first = systemAt("2024-02-29T12:34:56.789Z");
const base = { file: 7, before: undefined, system: first, valuesMax: 2, exits: new Map() };

describe("system fields", () => {
  test.each([
    ["8,U,DT=E(DATE),SY=TIME", 20240229],
    ["6,U,DT=E(TIME),SY=TIME", 123456],
    ["20,U,DT=E(TIMESTAMP),TZ,SY=TIME", "20240229123456789012"],
    ["7,P,DT=E(NATTIME),SY=TIME", 638763428967],
    ["4,F,DT=E(UNIXTIME),SY=TIME", 1709210096],
    ["8,A,SY=OPUSER", "USER1"],
    ["2,A,FI,SY=OPUSER", "US"],
    ["8,A,SY=SESSIONUSER", "zoë"],
    ["8,W,SY=JOBNAME", "JOB¤"],
    ["8,A,SY=JOBNAME", "JOB?"],
    ["28,A,SY=SESSIONID", "\x00éID"],
    ["28,A,NV,SY=SESSIONID", codePage(1140).decode("\x00\xe9ID")],
  ])("%s is set in an EBCDIC file", (type, expected) => {
    const layout = layoutOf(`1,AA,${type}`, "mainframe", 1140);
    expect(recordToJson(layout, layout.complete(layout.emptyRecord(), base))).toEqual({ AA: expected });
  });

  const layout = layoutOf("1,CR,8,A,SY=OPUSER,CR 1,UP,8,A,SY=OPUSER 1,HI,8,A,MU,SY=OPUSER");
  const forged = recordFromJson(layout, { CR: "X", UP: "X", HI: ["X"] });

  test("CR keeps the first value, MU the newest, and the caller's are ignored", () => {
    const versions = [];
    for (const user of ["A", "B", "C"]) {
      const system = systemAt("2024-01-01", user);
      versions.push(layout.complete(forged, { ...base, before: versions.at(-1), system }));
    }
    const seen = versions.map((record) => recordToJson(layout, record));
    expect(seen).toEqual([
      { CR: "A", UP: "A", HI: ["A"] },
      { CR: "A", UP: "B", HI: ["B", "A"] },
      { CR: "A", UP: "C", HI: ["C", "B"] },
    ]);
  });

  test("a load keeps the given values", () => {
    expect(layout.complete(forged, { ...base, system: undefined })).toEqual(forged);
  });

  test("an NN system field passes once the record is complete", () => {
    const strict = layoutOf("1,AA,1,A 1,UP,8,A,NC,NN,SY=OPUSER");
    const record = compileFormatBuffer(strict, "AA.").update(
      strict.emptyRecord(),
      "a",
      defaultSessionEncoding,
    );
    expect(answer(() => strict.check(record))).toBe("rsp 52/0");
    expect(answer(() => strict.check(strict.complete(record, base)))).toBeUndefined();
  });

  test("other files need no completion", () => {
    expect([layout.needsCompletion, layoutOf("1,AA,1,A").needsCompletion]).toEqual([true, false]);
  });
});

describe("hyperdescriptors", () => {
  const fields = "1,AA,8,A 1,BG,20,U 1,NC,2,P,NC 1,UP,8,A,SY=OPUSER 1,GG,PE 2,PM,1,B,MU";
  const json = { AA: "ab", BG: "12345678901234567890", GG: [{ PM: [1, 2] }, { PM: [] }] };

  function completed(head, exit, edition = "open") {
    const layout = layoutOf(`${fields} HY,${head}=HYPER(3,AA,BG,NC,UP,PM)`, edition);
    const record = layout.complete(recordFromJson(layout, json), { ...base, exits: new Map([[3, exit]]) });
    return { layout, record };
  }

  /** As L9 gives them from the stored image, each with its occurrence. Searching for each finds the record. */
  function indexed(head, exit) {
    const { layout, record } = completed(head, exit, "mainframe");
    const stored = layout.decompress(layout.compress(record));
    expect(stored).toEqual(record);
    const descriptor = layout.descriptor("HY");
    return descriptor.entries(stored).map(({ key, occurrence }) => {
      const value = compileFormatBuffer(layout, "HY.").readDescriptorValue(
        descriptor,
        key,
        defaultSessionEncoding,
      );
      const search = compileSearchBuffer(layout, occurrence ? `HY${occurrence}.` : "HY.");
      expect(search.bind(value, defaultSessionEncoding).matches(stored)).toBe(true);
      return `${occurrence}:${value}`;
    });
  }

  test("the exit gets plain, exact values, after the system fields are set", () => {
    const inputs = [];
    const { layout } = completed("2,A", (input) => void inputs.push(input));
    const parents = { AA: "ab", BG: 12345678901234567890n, NC: null, UP: "USER1", PM: [[1, 2], []] };
    expect(inputs).toEqual([{ file: 7, name: "HY", parents }]);
    expect(layout.hyperExitNumbers).toEqual([3]);
  });

  test.each([
    ["2,A", ({ parents }) => parents.AA.toUpperCase(), ["0:AB"]],
    ["2,A", () => undefined, []],
    ["2,A", () => "", ["0:  "]],
    ["2,A,NU", () => "", []],
    ["20,U", ({ parents }) => parents.BG + 1n, ["0:12345678901234567891"]],
    ["1,A,MU", () => ["b", "a", null, "b"], ["0:b", "0:a"]],
    ["1,U,PE", () => [5, null, 5], ["1:5", "3:5"]],
    ["1,U,MU,PE", ({ parents }) => parents.PM.toReversed(), ["2:1", "2:2"]],
  ])("%s indexes what its exit gives (case %#)", (head, exit, expected) => {
    expect(answer(() => indexed(head, exit))).toEqual(expected);
  });

  test.each([
    ["2,A", undefined, 79],
    ["2,A", () => JSON.parse("{"), 79],
    ["2,A", () => 1, 86],
    ["2,A", () => ["a"], 86],
    ["2,A", () => "€", 86],
    ["2,A", () => "a".repeat(254), 86],
    ["2,A", () => Promise.reject(new Error("late")), 86],
    ["2,A,MU", () => "a", 86],
    ["2,A,MU", () => Array(65_535).fill("a"), 86],
    ["2,B", () => -1, 86],
    ["2,P", () => 1.5, 86],
    ["15,P", () => 2 ** 60, 86],
    ["4,G", () => Number.NaN, 86],
  ])("%s refuses a failing exit (case %#)", (head, exit, response) => {
    expect(() => completed(head, exit)).toThrow(expect.objectContaining({ response, field: "HY" }));
  });

  test("the stored values show nowhere but in the index", () => {
    const { layout, record } = completed("2,A", () => "ZZ");
    const read = (text) =>
      answer(() => compileFormatBuffer(layout, text).read(record, defaultSessionEncoding));
    expect(Object.keys(recordToJson(layout, record))).toEqual(["AA", "BG", "NC", "UP", "GG"]);
    expect(layout.elementaryFields.map(({ name }) => name)).not.toContain("HY");
    expect(layout.compress(record)).toContain("ZZ");
    expect(read("C.")).toBe(layout.compress(record).slice(3, -3));
    expect(read("HY.")).toBe("rsp 41/24");
  });
});
