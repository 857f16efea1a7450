import { readFileSync } from "node:fs";
import { join } from "node:path";
import { temporaryFolder } from "@inverta/test/support";
import * as fc from "fast-check";
import { expect, test } from "vitest";
import { adasel, definitionOf, readInputs } from "./fixtures.ts";

const folder = temporaryFolder();
const rejects = { recordsMax: 99, path: join(folder, "rejects") };
const read = (inputs, options = {}) =>
  readInputs(folder, inputs, {
    format: "adasel-extended",
    definitions: [definitionOf("1,AA,1,P")],
    ...options,
  });
const brief = ({ kind, isn, before, after, backout }) =>
  `${kind} ${isn} ${before?.AA ?? "-"}>${after?.AA ?? "-"}${backout ? " undone" : ""}`;
const bi = (isn, value, more) => adasel("BI", isn, `${value}F`, more);
const ai = (isn, value, more) => adasel("AI", isn, `${value}F`, more);
const undo = { backout: true };

test.each([
  ["neighbours", [bi(1, 1), ai(1, 2)], ["update 1 1>2"]],
  [
    "other users between",
    [bi(1, 1), bi(2, 3, { user: 2 }), ai(3, 5), ai(1, 2), ai(2, 4, { user: 2 })],
    ["update 1 1>2", "update 2 3>4", "store 3 ->5"],
  ],
  [
    "C5 data and another file between",
    [bi(1, 1), adasel("C5", 0, "C1"), ai(1, 7, { file: 12 }), ai(1, 2)],
    ["update 1 1>2"],
  ],
  ["another user", [bi(1, 1), ai(1, 2, { user: 2 })], ["delete 1 1>-", "store 1 ->2"]],
  ["another transaction", [bi(1, 1), ai(1, 2, { transaction: 2 })], ["delete 1 1>-", "store 1 ->2"]],
  ["a delete backed out", [bi(1, 1), ai(1, 1, undo)], ["delete 1 1>-", "store 1 ->1 undone"]],
  [
    "an update backed out",
    [bi(1, 1), ai(1, 2), bi(1, 2, undo), ai(1, 1, undo)],
    ["update 1 1>2", "update 1 2>1 undone"],
  ],
])("%s", async (_, records, expected) => {
  expect((await read([records])).changes.map(brief)).toEqual(expected);
});

test("an update may be split between two inputs", async () => {
  expect((await read([[bi(1, 1)], [ai(1, 2)]])).changes.map(brief)).toEqual(["update 1 1>2"]);
});

test("for any images, pairs follow the rule, and a faulty half takes the other to the reject file", async () => {
  const image = fc.record({
    type: fc.constantFrom("BI", "AI"),
    isn: fc.integer({ min: 1, max: 3 }),
    user: fc.constantFrom(1, 1, 1, 2),
    value: fc.constantFrom(1, 2, 3, 4, 5, "E"),
  });
  await fc.assert(
    fc.asyncProperty(fc.array(image, { minLength: 1, maxLength: 12 }), async (images) => {
      const expected = [];
      const diverted = new Set();
      for (const isn of [1, 2, 3]) {
        const own = images.filter((each) => each.isn === isn);
        while (own.length > 0) {
          const parts = own.splice(
            0,
            own[0].type === "BI" && own[1]?.type === "AI" && own[0].user === own[1].user ? 2 : 1,
          );
          const [before, after] = ["BI", "AI"].map((type) => parts.find((part) => part.type === type)?.value);
          if (before === "E" || after === "E") for (const part of parts) diverted.add(part);
          else
            expected.push(
              `${before ? (after ? "update" : "delete") : "store"} ${isn} ${before ?? "-"}>${after ?? "-"}`,
            );
        }
      }
      const bytesOf = ({ type, isn, user, value }) => adasel(type, isn, `${value}F`, { user });
      const { changes, source } = await read([images.map(bytesOf)], { rejects });
      expect(changes.map(brief)).toEqual(expected);
      expect(source.rejected).toBe(diverted.size);
      expect(readFileSync(rejects.path)).toEqual(
        Buffer.concat(images.filter((each) => diverted.has(each)).map(bytesOf)),
      );
    }),
    { seed: 5, numRuns: 100 },
  );
});
