import * as fc from "fast-check";
import { expect, test } from "vitest";
import {
  ddmOfFdt,
  formatDdm,
  formatDeck,
  formatFdt,
  mergeDdm,
  parseFdt,
  readSource,
  seedFdt,
} from "./index.ts";

/** What a DDM can say in full. */
const plainTypes = [
  "1,A,FI",
  "253,A,DE,UQ",
  "20,W,NU",
  "15,P,NC,NN",
  "1,P",
  "29,U,NU,MU",
  "8,F,NC",
  "4,G",
  "126,B,DE",
];
const otherTypes = [
  ...["0,A", "0,P", "0,U,MU(4)", "7,W", "0,A,NU,LB,NB,NV", "4,P,DT=E(NATDATE)", "3,B ; DELETED FIELD"],
  "20,U,DE,UQ,NC,NN,TZ,DT=E(XTIMESTAMP)",
];
const plainDerived = ["S1=KY(2,5)", "S2,UQ=KY(1,1),KY(3,8)", `S3=${Array(20).fill("KY(1,8)").join(",")}`];
const otherDerived = [
  ...["X1=SUBFN(KY(1,2))", "X2=SUPFN(KY(1,2),KY(4,4))", "PH=PHON(KY)", "HY,9,P,MU,NU=HYPER(31,KY)"],
  "Y1,UQ=COLLATING(KY) ; COLLATION EXIT 3",
];

/** Names that are also options, formats or dividers come first. */
const names = [
  "DE",
  "PE",
  "MU",
  "II",
  "DT",
  "SY",
  ...[..."ABC"].flatMap((a) => [..."ABCDFGI019"].map((b) => a + b)),
];

function fdtsOf(types, derived) {
  const members = fc.array(fc.constantFrom(...types), { minLength: 1, maxLength: 3 });
  const item = fc.tuple(fc.constantFrom([], [""], [",PE"], [",PE", ""]), members);
  return fc.tuple(fc.array(item, { maxLength: 6 }), fc.subarray(derived)).map(([items, chosen]) => {
    const next = names.values();
    const lines = items.flatMap(([groups, fields]) => [
      ...groups.map((option, depth) => `${depth + 1},${next.next().value}${option}`),
      ...fields.map((type) => `${groups.length + 1},${next.next().value},${type}`),
    ]);
    return parseFdt(["1,KY,8,A", ...lines, ...chosen].join("\n"));
  });
}

const anyFdt = fdtsOf([...plainTypes, ...otherTypes], [...plainDerived, ...otherDerived]);
const header = { name: "ANY", database: 1, file: 2 };
const runs = { seed: 1, numRuns: 150 };

test("an FDT survives open-systems syntax, and a deck whose cards end by column 71", async () => {
  await fc.assert(
    fc.property(anyFdt, (fdt) => {
      const { text, notes } = formatDeck(fdt);
      expect(readSource(formatFdt(fdt)).fdt).toEqual(fdt);
      expect([readSource(text).fdt, notes]).toEqual([fdt, []]);
      expect(text).not.toMatch(/.{72}/);
    }),
    runs,
  );
});

test("the DDM of an FDT names every field without a clash, and is written the same again", async () => {
  await fc.assert(
    fc.property(anyFdt, (fdt) => {
      const text = formatDdm(ddmOfFdt(fdt, header));
      const merged = mergeDdm(readSource(text).ddm, fdt);
      expect([merged.entries.size, merged.notes, merged.clashes]).toEqual([
        fdt.fields.length + fdt.derived.length,
        [],
        undefined,
      ]);
      expect(formatDdm(ddmOfFdt(fdt, header, merged))).toBe(text);
    }),
    runs,
  );
});

test("an FDT that a DDM can express survives its listing", async () => {
  await fc.assert(
    fc.property(fdtsOf(plainTypes, plainDerived), (fdt) => {
      const seeded = seedFdt(readSource(formatDdm(ddmOfFdt(fdt, header))).ddm);
      expect([formatFdt(seeded.fdt), seeded.notes]).toEqual([formatFdt(fdt), []]);
    }),
    runs,
  );
});

test("a deck keeps parameters and lower-case names, and notes what a mainframe lacks", () => {
  const parameters = { FILE: "17", MUPEX: "", TZ: "Europe/Berlin", FORMAT: Array(30).fill("aa").join(",") };
  const fdt = parseFdt(
    "lower_case_field_names\n1,aa,4,B,DE,HF\n1,AB,2,W\nCO=COLLATING(AB,'de')\nRC=REFINT(aa,2,AA)",
  );
  const { text, notes } = formatDeck({ ...fdt, parameters });
  expect(readSource(text).fdt).toEqual({
    ...parseFdt("lower_case_field_names\n1,aa,4,B,DE\n1,AB,2,W"),
    parameters,
  });
  expect(notes.map((note) => note.split(":")[0])).toEqual(["field aa", "field CO", "field RC"]);
});
