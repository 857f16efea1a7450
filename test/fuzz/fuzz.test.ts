import { expect, test } from "vitest";
import { inputsOf, outcomeOf } from "./target.ts";
import { targets } from "./targets/index.ts";

const seeds = 60;

test.each(Object.entries(targets))("%s: changed input is read or refused", async (_, target) => {
  for (const sample of target.samples) await target.read(Buffer.from(sample));
  const inputOf = inputsOf(target);
  const outcomes = [];
  for (let seed = 1; seed <= seeds; seed++) outcomes.push(await outcomeOf(target, inputOf(seed)));
  expect(outcomes).toContain("refused");
});

// Input that once was neither read nor refused. The first would take many minutes.
test.each([
  ["ISN list", `1${" ".repeat(2_000_000)}2`],
  ["segment's log block", "\x0a\x7f"],
  ["save's rows", "\0\x02\0\0\0\x08"],
  ["save's rows", "\0\0"],
])("%s: known bad input is refused", async (name, input) => {
  expect(await outcomeOf(targets[name], Buffer.from(input, "latin1"))).toBe("refused");
});
