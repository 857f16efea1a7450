import { expect, test } from "vitest";
import { layoutOf, x } from "./fixtures.ts";
import { imageFdtVersion, recordFromJson } from "./index.ts";

const manyEmpty = Array.from(
  { length: 70 },
  (_, index) => `1,${"MNOPQRS"[Math.floor(index / 10)]}${index % 10},1,A,NU`,
).join(" ");

test.each(
  [
    ["1,AA,3,P", 33104, "04 33104F"],
    ["1,AA,3,P", 3, "02 3F"],
    ["1,AA,3,P", 0, "02 0F"],
    ["1,AA,3,P,FI", 3, "00003F"],
    ["1,AA,2,B", 0, "0200"],
    ["1,AA,2,B,FI", 0, "0000"],
    ["1,AA,2,B,NU", 0, "C1"],
    ["1,AA,2,B,NC", 5, "0205"],
    ["1,AA,2,B,NC", 0, "0200"],
    ["1,AA,2,B,NC", null, "C1"],
    ["1,AA,2,A", "", "0240"],
    ["1,AA,4,F,FI", -2, "FFFFFFFE"],
    ["1,AA,8,G", 1, "03 3FF0"],
    ["1,AA,0,A,LA", "HELLO", "06 C8C5D3D3D6"],
    ["1,AA,0,A,LA", "A".repeat(2000), `87D2${"C1".repeat(2000)}`],
    ["1,AA,0,A", "A".repeat(126), `7F${"C1".repeat(126)}`],
    ["1,AA,0,A", "A".repeat(127), `8081${"C1".repeat(127)}`],
    ["1,AA,0,A,LA,NB,NC", "", "01"],
    ["1,AA,0,A,LA,NB,NC", " ", "0240"],
    ["1,AA,1,A,MU,NU", ["A", "", "C"], "02 02C1 02C3"],
    ["1,AA,1,A,MU", ["A", "", "C"], "03 02C1 0240 02C3"],
    ["1,AA,1,B,MU,FI", Array(516).fill(1), `C0020204${"01".repeat(516)}`],
    ["1,AA,1,B,MU,NC", [null, 0], "02 C1 0200"],
    ["1,AA,PE 2,AB,1,B,NU 2,AC,1,B,NU", [{}, { AC: 1 }, {}], "02 C2 C1 0201"],
    [manyEmpty, undefined, "FF C7"],
  ].map(([definitions, value, stored]) => ({ name: definitions.slice(0, 30), definitions, value, stored })),
)("$name is stored by the compression rules (case %#)", ({ definitions, value, stored }) => {
  const layout = layoutOf(`${definitions} 1,ZZ,1,B,FI`, "mainframe");
  const record = recordFromJson(layout, value === undefined ? { ZZ: 0xc5 } : { AA: value, ZZ: 0xc5 });
  expect(layout.compress(record)).toBe(x(`01 0001 ${stored} C5`));
  expect(layout.decompress(layout.compress(record))).toEqual(record);
});

const person = layoutOf(
  "1,ID,4,B 1,BD,6,U 1,SA,5,P 1,DI,2,P,NU 1,FN,8,A,NU 1,LN,9,A 1,SE,1,A,FI 1,HO,7,A,NU,MU",
  "mainframe",
);
const image = person.compress(
  recordFromJson(person, { ID: 324, BD: 160559, SA: 48000, LN: "FORD", SE: "M" }),
);

test("a whole record leaves out its empty end", () => {
  expect(image).toBe(x("01 0001 030144 050160559F 0448000F C2 05C6D6D9C4 D4"));
  expect(imageFdtVersion(image)).toBe(1);
  expect(person.compress(person.emptyRecord())).toBe(x("01 0001"));
});

test("a newer format, another FDT version and damage are refused", () => {
  expect(() => person.decompress(`\x02${image.slice(1)}`)).toThrow("format 2");
  expect(() => person.decompress(x("01 0002"))).toThrow("FDT version 2");
  expect(() => person.decompress(image.slice(0, 5))).toThrow("damaged");
  expect(() => person.decompress(x("01 0001 C0"))).toThrow("damaged");
});

test("a record over the limit is response 49", () => {
  const layout = layoutOf("1,AA,0,A,LA,MU");
  const values = Array(17).fill("x".repeat(16_000));
  expect(() => layout.compress([values])).toThrow(expect.objectContaining({ response: 49 }));
  expect(() => recordFromJson(layout, { AA: values })).toThrow("field AA: The compressed record is longer");
});
