import { changeField, type Fdt, parseFdt, setDescriptorsDeleted, setFieldsDeleted } from "@inverta/fdt";
import { expect, test } from "vitest";
import { compileFormatBuffer, FileLayout, Naming, recordFromJson, recordToJson } from "./index.ts";

const first = parseFdt(
  "1,AA,2,A,NU\n1,AB,2,A,DE\n1,GA,PE\n2,PA,2,A,NU\n2,PB,2,U,NU\n1,GB,PE\n2,PC,1,A\n1,AC,3,U,NU\nS1=AB(1,1)",
);
const json = {
  AA: "A",
  AB: "B",
  GA: [
    { PA: "P", PB: 0 },
    { PA: "Q", PB: 0 },
  ],
  GB: [{ PC: "C" }],
  AC: 0,
};

function versions(...later: Fdt[]): FileLayout[] {
  const layouts: FileLayout[] = [first, ...later].map(
    (fdt, version) =>
      new FileLayout({ fdt, version, edition: "open", codePage: 819, earlier: (at) => layouts[at] }),
  );
  return layouts;
}

const hiding = setFieldsDeleted(first, ["AA", "PA", "GB"], true);

test("hidden fields are absent from every form but the image, which keeps them through updates", () => {
  const [old, hidden, shown] = versions(hiding, first);
  const before = hidden.decompress(old.compress(recordFromJson(old, json)));
  expect(recordToJson(hidden, before)).toEqual({ AB: "B", GA: [{ PB: 0 }, { PB: 0 }], AC: 0 });
  expect(hidden.compressVisible(before)).not.toMatch(/[APQC]/);
  for (const name of ["AA", "PA1", "GB1"]) expect(() => compileFormatBuffer(hidden, `${name}.`)).toThrow();

  const replaced = recordFromJson(hidden, { AB: "X", GA: [{ PB: 1 }, { PB: 2 }, { PB: 3 }] });
  const after = hidden.complete(replaced, {
    file: 1,
    before,
    system: undefined,
    valuesMax: 1,
    exits: new Map(),
  });
  expect(recordToJson(shown, shown.decompress(hidden.compress(after)))).toEqual({
    ...json,
    AB: "X",
    GA: [
      { PA: "P", PB: 1 },
      { PA: "Q", PB: 2 },
      { PA: "", PB: 3 },
    ],
  });
});

test("input that names a hidden field is refused, by its long name too", () => {
  const [, hidden] = versions(hiding);
  const ddm =
    "DB: 001 FILE: 001  - T\nT L DB Name                              F Leng  S D Remark\n  1 AA TITLE                             A    2  N\n";
  expect(() => recordFromJson(hidden, { AA: "A" })).toThrow("no such field");
  expect(() => recordFromJson(hidden, { TITLE: "A" }, { naming: Naming.of(hiding, ddm) })).toThrow(
    "the field is deleted",
  );
});

test("an empty NU value is null under NC, in a periodic group too", () => {
  const facts = { isEmpty: false, isExpanded: false };
  const nullable = ["AC", "PB"].reduce(
    (fdt, name) => changeField(fdt, { name, setOptions: ["NC"] }, facts),
    first,
  );
  const [old, next] = versions(nullable);
  expect(recordToJson(next, next.decompress(old.compress(recordFromJson(old, json))))).toMatchObject({
    AC: null,
    GA: [{ PB: null }, { PB: null }],
  });
});

test("deleted descriptors are kept up, and cannot be named", () => {
  const [, layout] = versions(setDescriptorsDeleted(first, ["AB", "S1"], true));
  expect(layout.descriptors.map(({ name }) => name)).toEqual(["AB", "S1"]);
  expect([layout.descriptor("AB"), layout.descriptor("S1"), layout.source("S1")]).toEqual([
    undefined,
    undefined,
    undefined,
  ]);
});
