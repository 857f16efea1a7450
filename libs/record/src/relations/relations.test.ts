import { defaultSessionEncoding } from "@inverta/encoding";
import { describe, expect, test } from "vitest";
import { answer, layoutOf } from "../fixtures.ts";
import { compileSearchBuffer, joinFields, keysMatch, recordFromJson, recordToJson } from "../index.ts";

describe("constraints", () => {
  const primary = layoutOf(`1,ID,4,A,DE,UQ,NC 1,NR,4,U,DE,UQ 1,DE,4,A,DE 1,MU,4,A,DE,UQ,MU 1,WW,4,W,DE,UQ
    SP,UQ=DE(1,2),ID(1,2)`);
  const foreign = layoutOf("1,FK,8,A,DE,NC 1,FP,2,P,DE,FI 1,ND,4,A RC=REFINT(FK,2,ID/DN,UC)");

  test("a layout lists them, and not as descriptors", () => {
    expect(foreign.constraints).toEqual([
      {
        name: "RC",
        foreignKey: foreign.descriptor("FK"),
        primaryFile: 2,
        primaryKey: "ID",
        onDelete: "set-null",
        onUpdate: "cascade",
      },
    ]);
    expect(foreign.descriptor("RC")).toBeUndefined();
  });

  test.each([
    ["FK", "ID", undefined],
    ["FK", "SP", undefined],
    ["FP", "NR", undefined],
    ["FK", "NR", "FK holds text in code page 819, and NR holds decimal numbers of the open edition"],
    ["FK", "WW", "FK holds text in code page 819, and WW holds wide text"],
    ["FK", "DE", "the primary key DE is not unique"],
    ["FK", "MU", "the primary key MU repeats, being MU or in a periodic group"],
    ["FK", "ZZ", "the primary file has no descriptor ZZ"],
    ["ND", "ID", "the foreign key ND is no descriptor"],
  ])("%s refers to %s: %s", (foreignKey, primaryKey, reason) => {
    expect(keysMatch(foreign, foreignKey, primary, primaryKey)).toBe(reason);
  });

  test.each([
    ["FK", "ID", { ID: "a b" }, { FK: "a b", FP: 1, ND: "x" }],
    ["FK", "ID", {}, { FK: null, FP: 1, ND: "x" }],
    ["FK", "SP", { DE: "a", ID: "b" }, { FK: "a b", FP: 1, ND: "x" }],
    ["FK", "ID", null, { FK: null, FP: 1, ND: "x" }],
    ["FP", "NR", { NR: -123 }, { FK: "old", FP: -123, ND: "x" }],
    ["FP", "NR", { NR: 1234 }, "rsp 55/0"],
  ])("%s takes %s from %j", (name, descriptorName, json, expected) => {
    const record = recordFromJson(foreign, { FK: "old", FP: 1, ND: "x" });
    const from = json && { layout: primary, record: recordFromJson(primary, json), descriptorName };
    expect(answer(() => recordToJson(foreign, foreign.withKey(record, name, from)))).toEqual(expected);
  });
});

describe("coupled searches", () => {
  const file = (definitions, ...records) => {
    const layout = layoutOf(definitions);
    return { layout, records: records.map((json) => recordFromJson(layout, json)) };
  };
  const files = {
    1: file("1,ID,1,A,DE 1,AG,1,U", { ID: "a", AG: 1 }, { ID: "b", AG: 2 }, { ID: "c", AG: 2 }),
    2: file(
      "1,OW,2,A,MU,NU 1,CO,1,A,DE 1,MK,1,U,DE",
      { OW: ["a", "b"], CO: "r", MK: 1 },
      { OW: ["b"], CO: "g", MK: 2 },
    ),
    3: file("1,MK,2,P,DE 1,LA,1,A", { MK: 1, LA: "x" }, { MK: 2, LA: "y" }),
  };
  const couplings = [{ file: 2, field: "OW", otherFile: 1, otherField: "ID" }];
  const compile = (text) =>
    compileSearchBuffer(files[1].layout, text, {
      file: 1,
      layoutOf: (number) => files[number].layout,
      couplings,
    });

  function matches(criterion, record) {
    if (criterion.kind === "and") return criterion.terms.every((term) => matches(term, record));
    if (criterion.kind === "or") return criterion.terms.some((term) => matches(term, record));
    if (criterion.kind !== "coupled") return criterion.matches(record);
    const partners = files[criterion.file].records.filter((other) => matches(criterion.criterion, other));
    const keys = partners.flatMap((other) => criterion.other.keysOf(other));
    return criterion.own.keysOf(record).some((key) => keys.includes(key));
  }

  test.each([
    ["(1,ID,2,OW)/1/AG,D,/2/CO.", "2r", "b"],
    ["(2,OW,1,ID)/2/CO,D,/1/AG.", "r1", "a"],
    ["(1,ID,2,OW)/2/CO,D,MK.", "r2", ""],
    ["(1,ID,2,OW)/2/CO,D,/1/AG,D,/2/MK.", "r22", ""],
    ["(1,ID,2,OW)/2/CO,Y,/1/AG,Y,/2/MK.", "r22", ""],
    ["(1,ID,2,OW)AG,R,ID,D,/2/CO.", "1cr", "a"],
    ["(1,ID,2,OW)ID,R,/2/CO.", "cg", "bc"],
    ["(1,ID,2,OW)ID,R,/2/CO,Y,/1/AG.", "ag2", "b"],
    ["(1,ID,2,OW)AG.", "2", "b"],
    ["(1,ID,2,OW;2,MK,3,MK)/3/LA.", "x", "ab"],
    ["(3,MK,2,MK;1,ID,2,OW)/3/LA,D,/2/CO.", "yr", ""],
    ["/1/AG,D,/2/CO.", "2g", "b"],
    ["/1/AG.", "2", "bc"],
  ])("%s with %s finds %j", (text, values, expected) => {
    const criterion = compile(text).bind(values, defaultSessionEncoding);
    const found = files[1].records.filter((record) => matches(criterion, record));
    expect(found.map(([id]) => id).join("")).toBe(expected);
  });

  test.each([
    "(1,AG,2,OW)/2/CO.",
    "(1,ZZ,2,OW)/2/CO.",
    "(1,ID,1,ID)AG.",
    "(2,MK,3,MK)/2/CO.",
    "(1,ID,2,OW;1,ID,2,CO)/2/CO.",
    "(1,ID,2,OW)/3/LA.",
    "(1,ID,2,OW)/2/AG.",
    "(1,ID,2,OW)ID,O,/2/CO.",
    "/3/LA.",
  ])("%s is response 61", (text) => {
    expect(answer(() => compile(text))).toBe("rsp 61/0");
  });

  test("a search buffer tells its own fields and whether it reaches other files", () => {
    expect(compile("AG,D,/2/CO.")).toMatchObject({ coupled: true, fieldNames: ["AG", "ID"] });
    expect(compile("/1/AG.").coupled).toBe(false);
    expect(answer(() => compile("/2/CO.").bindRange("r", defaultSessionEncoding, false))).toBe("rsp 61/0");
  });

  test("join fields name their descriptors", () => {
    const { own, other } = joinFields(files[1].layout, "ID", files[2].layout, "OW");
    expect([own.descriptor, other.descriptor]).toEqual([files[1].layout.descriptor("ID"), undefined]);
  });
});
