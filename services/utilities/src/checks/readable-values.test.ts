import { parseFdt } from "@inverta/fdt";
import { FileLayout, recordFromJson } from "@inverta/record";
import { expect, test } from "vitest";
import { startKey } from "./inspect/start-key.ts";
import { readableKey } from "./readable-values.ts";

const fdt =
  parseFdt(`1,AA,6,A,DE\n1,WW,12,W,DE\n1,UU,3,U,DE\n1,PP,9,P,DE\n1,FF,4,F,DE\n1,BB,2,B,DE\n1,GG,4,G,DE
SA=AA(1,2)\nST=AA(1,3),AA(1,6)\nSB=BB(1,2),FF(1,1)\nCO=COLLATING(WW)`);
const json = { AA: "Ä b", WW: "łódź", UU: -70, PP: "12345678901234567", FF: -3, BB: 513, GG: 0.1 };
const values = {
  ...{ AA: '"Ä b"', WW: '"łódź"', UU: "-70", PP: "12345678901234567", FF: "-3", BB: "513", GG: "0.1" },
  ...{ SA: '"Ä"', ST: '"Ä bÄ b"', SB: "X'0201FD'", CO: '"łódź"' },
};

test.each([
  ["open", 819],
  ["mainframe", 37],
] as const)("in the %s edition a key reads as its value, which leads back to it", (edition, codePage) => {
  const layout = new FileLayout({ fdt, version: 1, edition, codePage });
  const record = recordFromJson(layout, json);
  for (const [name, value] of Object.entries(values)) {
    const [{ key }] = layout.descriptor(name).entries(record);
    expect(readableKey(layout, name, key).normalize(), name).toBe(value);
    if (name !== "SB") expect(startKey(layout, name, value.replaceAll('"', "")), name).toBe(key);
  }
  expect(() => startKey(layout, "SB", "1")).toThrow("give a key");
  expect(() => startKey(layout, "AA", "ł")).toThrow("does not suit AA");
});

test("a key that is no value, or that would drive a terminal, is shown in hexadecimal", () => {
  const layout = new FileLayout({ fdt, version: 1, edition: "open", codePage: 819 });
  expect(readableKey(layout, "PP", "\x81\xab")).toBe("X'AB'");
  expect(readableKey(layout, "AA", "\x1b[2J \x01")).toBe("X'1B5B324A'");
  expect(readableKey(layout, "WW", "\xff\0\x01")).toBe("X'FF'");
});
