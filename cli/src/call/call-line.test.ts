import { expect, test } from "vitest";
import { parseCallLine } from "./call-line.ts";

const parse = (call) => parseCallLine({ number: 4, text: JSON.stringify({ cmd: "S1", ...call }) }).call;

test("an accent saved apart from its letter is one Latin-1 byte", () => {
  expect(parse({ vb: "MU\u0308LLER" }).valueBuffer).toBe("M\xdcLLER");
  expect(() => parse({ vb: "€" })).toThrow("line 4, field vb: has a character beyond Latin-1");
});
