import { defaultSessionEncoding, sessionEncoding } from "@inverta/encoding";
import { expect, test } from "vitest";
import { layoutOf, x } from "../fixtures.ts";
import { compileFormatBuffer, compileSearchBuffer, recordFromJson } from "../index.ts";
import { phoneticCode } from "./phonetic.ts";

const mainframe = sessionEncoding({ architecture: 2 });
const ebcdic = (text) => mainframe.codePage.encode(text);

/** The record's index values of XX as L9 gives them; searching for each must find the record. */
function indexed(layout, json, encoding, overrides = "") {
  const descriptor = layout.descriptor("XX");
  const record = recordFromJson(layout, json);
  return descriptor.entries(record).map(({ key }) => {
    const value = compileFormatBuffer(layout, `XX${overrides}.`).readDescriptorValue(
      descriptor,
      key,
      encoding,
    );
    expect(compileSearchBuffer(layout, `XX${overrides}.`).bind(value, encoding).ranges).toEqual([
      { from: key, to: `${key}\0` },
    ]);
    return value;
  });
}

const name = "1,LN,20,A,NU 1,ID,4,B,NU 1,AG,3,U XX=LN(1,4),ID(3,4),AG(2,3)";
const part = "1,PN,6,U,NU 1,DP,1,B,FI XX=PN(3,6),DP(1,1)";
const packed = "1,PF,4,P,NU 1,PN,2,P,NU XX=PF(3,4),PN(1,2)";

test.each([
  ["1,AR,10,A XX=AR(1,5)", { AR: "DAVENPORT" }, [ebcdic("DAVEN")]],
  ["1,AR,10,A XX=AR(1,5)", { AR: "FORD" }, [ebcdic("FORD ")]],
  ["1,PF,6,P XX=PF(4,6)", { PF: 243182655 }, [x("0002431F")]],
  ["1,PF,6,P XX=PF(4,6)", { PF: -78426281448 }, [x("0784262D")]],
  ["1,PF,6,P XX=PF(4,6)", { PF: -186 }, [x("0000000F")]],
  ["1,PF,6,P,NU XX=PF(4,6)", { PF: 186 }, []],
  ["1,PF,6,P XX=PF(1,3)", { PF: -78426281448 }, [x("81448D")]],
  ["1,UU,6,U XX=UU(3,6)", { UU: 199908 }, [ebcdic("1999")]],
  [name, { LN: "FLEMING", ID: 0x862143, AG: 43 }, [x("C6D3C5D4 0086 F0F4")]],
  [name, { LN: "AAAAAA", ID: 0x144, AG: 111 }, [x("C1C1C1C1 0000 F1F1")]],
  [name, { LN: "PARKER", AG: 36 }, []],
  [
    "1,LN,20,A 1,FN,9,A,MU XX=LN(1,4),FN(1,1)",
    { LN: "WILSON", FN: ["JOHN", "SONNY", "JIM"] },
    ["WILSJ", "WILSS"].map(ebcdic),
  ],
  [part, { PN: 24672, DP: 4 }, [x("F0F2F4F6 04")]],
  [part, { PN: 1 }, [x("F0F0F0F0 00")]],
  [part, { DP: 1 }, []],
  [packed, { PF: 2463, PN: 3 }, [x("0002 003F")]],
  [packed, { PF: 32464 }, []],
  [
    "1,AD,PE 2,CI,4,A,NU 2,ST,6,A,NU XX=CI(1,4),ST(1,5)",
    { AD: [{ CI: "CHI", ST: "SPRUCE" }, { CI: "DENV" }] },
    [ebcdic("CHI SPRUC")],
  ],
  ["1,XX,2,A,DE,NC", {}, []],
  ["1,XX,2,A,DE,NC", { XX: "" }, [ebcdic("  ")]],
])("%s indexes %j", (definitions, json, values) => {
  expect(indexed(layoutOf(definitions, "mainframe"), json, mainframe)).toEqual(values);
});

test("superdescriptors convert part by part for a little-endian ASCII caller", () => {
  const read = (definitions, edition, json, overrides) =>
    indexed(layoutOf(definitions, edition), json, defaultSessionEncoding, overrides);
  expect(read(name, "mainframe", { LN: "FLEMING", ID: 0x862143, AG: 43 })).toEqual([`FLEM${x("8600")}04`]);
  expect(read(part, "open", { PN: 24672, DP: 4 })).toEqual([x("04 36343230")]);
  expect(read("1,AU,2,U 1,AV,2,U XX=AU(1,2),AV(1,2)", "open", { AU: 19, AV: 5 }, ",3,P")).toEqual([
    x("01905C"),
  ]);
  expect(read("1,AA,1,A 1,PP,2,P XX,PF=AA(1,1),PP(1,2)", "open", { AA: "A", PP: 3 })).toEqual([x("41 003F")]);
});

test("periodic entries carry their occurrence, and only a parent's change affects them", () => {
  const layout = layoutOf("1,GG,PE 2,AA,1,A,MU,DE,UQ,XI 2,AB,1,A");
  const descriptor = layout.descriptor("AA");
  const record = (values, other) =>
    recordFromJson(layout, { GG: [{ AA: ["A", "A"] }, { AA: values, AB: other }] });
  expect(descriptor).toMatchObject({ periodic: true, unique: true, uniqueIgnoresOccurrence: true });
  expect(descriptor.entries(record(["A", "B"], "")).map((entry) => entry.occurrence)).toEqual([1, 2, 2]);
  expect(descriptor.affected(record(["A"], "x"), record(["A"], "y"))).toBe(false);
  expect(descriptor.affected(record(["A"], "x"), record(["B"], "x"))).toBe(true);
});

test("names that sound alike share a phonetic code", () => {
  const groups = [
    ["Meyer", "MAIER", "Mayr"],
    ["Smith", "Schmidt", "SMYTHE"],
    ["Müller", "Miller"],
    ["Philips", "Fillips"],
    ["Knight", "Night"],
  ];
  expect(groups.map((names) => [...new Set(names.map(phoneticCode))])).toEqual([
    ["NR"],
    ["SNT"],
    ["NLR"],
    ["FLPS"],
    ["NKT"],
  ]);
  const layout = layoutOf("1,AA,20,A PH=PHON(AA)", "mainframe");
  const criterion = compileSearchBuffer(layout, "PH,5.").bind("maier", defaultSessionEncoding);
  expect(["MEYER", "MILLER"].map((AA) => criterion.matches(recordFromJson(layout, { AA })))).toEqual([
    true,
    false,
  ]);
});

test("an over-long descriptor value is refused, or cut with TR", () => {
  const store = (layout) =>
    compileFormatBuffer(layout, "XX,1200.").update(
      layout.emptyRecord(),
      "x".repeat(1200),
      defaultSessionEncoding,
    );
  const refusing = layoutOf("1,XX,0,A,LA,DE");
  expect(() => refusing.check(store(refusing))).toThrow(
    expect.objectContaining({ response: 56, field: "XX" }),
  );
  const cutting = layoutOf("1,XX,0,A,LA,DE,TR");
  expect(cutting.descriptor("XX").entries(store(cutting))[0].key).toBe(`${"x".repeat(1144)} \x01`);
});
