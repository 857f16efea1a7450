import { create, fromBinary, ScalarType, toBinary } from "@bufbuild/protobuf";
import { CommandLogBatchSchema } from "@inverta/api/review/v1/command_log";
import * as fc from "fast-check";
import { expect, test } from "vitest";
import { readBatch } from "./read-batch.ts";

const scalars = {
  [ScalarType.UINT32]: fc.integer({ min: 0, max: 2 ** 32 - 1 }),
  [ScalarType.UINT64]: fc.bigInt(0n, 2n ** 64n - 1n),
  [ScalarType.BOOL]: fc.boolean(),
  [ScalarType.STRING]: fc.oneof(fc.constantFrom("L1", "é"), fc.string({ unit: "grapheme", maxLength: 3 })),
  [ScalarType.BYTES]: fc.uint8Array({ maxLength: 4 }),
};

/** It follows the schema, so a field that the reader does not know yet fails the test. */
function anyMessage(schema) {
  const anyField = ({ fieldKind, message, scalar }) => {
    if (fieldKind === "map") return fc.constant({ 11: "STAFF" });
    const one = message ? anyMessage(message) : (scalars[scalar] ?? fc.nat(6));
    return fieldKind === "list" ? fc.array(one, { maxLength: 3 }) : one;
  };
  return fc.record(Object.fromEntries(schema.fields.map((field) => [field.localName, anyField(field)])), {
    requiredKeys: [],
    noNullPrototype: true,
  });
}

const anyPayload = anyMessage(CommandLogBatchSchema).map((batch) =>
  toBinary(CommandLogBatchSchema, create(CommandLogBatchSchema, batch)),
);

function outcome(read) {
  try {
    return read();
  } catch {
    return "refused";
  }
}

test("it reads what the generated decoder reads, and refuses a batch that is cut short as that does", async () => {
  await fc.assert(
    fc.property(anyPayload, fc.nat(), (payload, length) => {
      expect(readBatch(payload)).toEqual(fromBinary(CommandLogBatchSchema, payload));
      const cut = payload.slice(0, length % (payload.length + 1));
      expect(outcome(() => readBatch(cut))).toEqual(outcome(() => fromBinary(CommandLogBatchSchema, cut)));
    }),
    { seed: 1, numRuns: 40 },
  );
});

test("an event with a field of a later version is read too", () => {
  const payload = Uint8Array.of(0x3a, 8, 0x12, 2, 0x4c, 0x31, 0x9a, 0x06, 1, 0);
  expect(readBatch(payload).events).toMatchObject([{ command: "L1" }]);
});
