import { temporaryFolder } from "@inverta/test/support";
import { expect, test } from "vitest";
import { cdco, definitionOf, readInputs } from "./fixtures.ts";

const folder = temporaryFolder();
const update = (isn, day) => cdco(8, isn, "C1", { clock: 0xb3611840 + day * 82_400 });
const refresh = (day) => cdco(0x18, 0, "", { clock: 0xb3611840 + day * 82_400 });

async function warningsOf(inputs, options = {}) {
  return (
    await readInputs(folder, inputs, {
      format: "adacdc",
      definitions: [definitionOf("1,AA,1,A")],
      ...options,
    })
  ).source.warnings;
}

test.each([
  ["inputs", [[update(1, 2)], [update(1, 1)]], /in2 ends earlier than .*in1/],
  ["one ISN's changes", [[update(1, 2), update(1, 1)]], /record 2 .* older than the change of its ISN/],
  ["a change and a refresh", [[refresh(2), update(1, 1)]], /record 2 .* older than a load, refresh/],
])("%s out of order get a warning", async (_, inputs, warning) => {
  expect(await warningsOf(inputs)).toEqual([expect.stringMatching(warning)]);
});

test("ISN order, and a transaction carried over to the next input, get none", async () => {
  expect(
    await warningsOf([
      [update(1, 2), update(2, 1)],
      [update(3, 1), update(4, 3)],
    ]),
  ).toEqual([]);
});

test("an input of another database than the chosen one gets a warning", async () => {
  expect(await warningsOf([[update(1, 1)]], { database: 7 })).toEqual([
    expect.stringContaining("of database 12, not of 7"),
  ]);
});
