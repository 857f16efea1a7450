import { defaultSessionEncoding } from "@inverta/encoding";
import { expect, test } from "vitest";
import { answer, layoutOf, staffDefinitions, staffRecords } from "../fixtures.ts";
import { compileFormatBuffer } from "../index.ts";

const staff = layoutOf(staffDefinitions, "mainframe");
const records = [...staffRecords(staff).values()];

test.each([
  ["(AC>0) AA,(AB='X','BAKER') AB.", ["K001", "BAKER ", "rsp 58/0", "K005"]],
  ["(AC EQ -5,+120)'a','b',(AC LE 0)'c',(AC GE 10043)'d'.", ["ab", "ab", "c", "d"]],
  ["(AB NE 'BAKER','X')'a',(AC<99999)'-'.", ["a", "-", "-", "a"]],
  ["(AN LT 7)'a',(AN NE 0)'b',(AC<99999)'-'.", ["b", "-", "a", "-"]],
  ["(AA GT 'Kz')'a',(AC<99999)'-'.", ["a", "a", "a", "a"]],
  ["(AA='K002  ')'a',(AC<99999)'-'.", ["-", "a", "-", "-"]],
])("%s selects by the first true condition", (text, expected) => {
  const format = compileFormatBuffer(staff, text);
  expect(records.map((record) => answer(() => format.read(record, defaultSessionEncoding)))).toEqual(
    expected,
  );
});

test.each([
  ["(ZZ=1)AA.", "rsp 41/4"],
  ["(AC=1)AA,(AC=2)ZZ.", "rsp 41/4"],
  ["(MF='a')AA.", "rsp 41/0"],
  ["(BA=1)AA.", "rsp 41/0"],
  ["(LO='a')AA.", "rsp 41/0"],
  ["(SP='a')AA.", "rsp 41/0"],
  ["(AA=1)AA.", "rsp 41/0"],
  ["(AC='1')AA.", "rsp 41/0"],
  ["(AA='€')AA.", "rsp 41/0"],
  ["(AC=1).", "rsp 40/2"],
])("%s is refused", (text, expected) => {
  expect(answer(() => compileFormatBuffer(staff, text))).toBe(expected);
});

test("a conditional format names all its fields, and only reads records", () => {
  const format = compileFormatBuffer(staff, "(AC>0)AA,(AC<0)AB.");
  expect(format.fieldNames).toEqual(["AC", "AA", "AB"]);
  expect(answer(() => format.update(records[0], "K009", defaultSessionEncoding))).toBe("rsp 44/1");
  expect(answer(() => format.readDescriptorValue(staff.descriptor("AA"), "", defaultSessionEncoding))).toBe(
    "rsp 44/5",
  );
});
