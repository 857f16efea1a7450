import {
  create,
  type DescField,
  type DescMessage,
  fromBinary,
  ScalarType,
  toBinary,
} from "@bufbuild/protobuf";
import * as fc from "fast-check";
import { expect, test } from "vitest";
import {
  CallStreamRequestSchema,
  CallStreamResponseSchema,
} from "../generated/inverta/call/v1/direct_call_pb.ts";
import {
  callStreamRequestCodec,
  callStreamResponseCodec,
} from "../generated/inverta/call/v1/direct_call_wire.ts";
import { LogBlockSchema } from "../generated/inverta/plog/v1/log_entry_pb.ts";
import { logBlockCodec } from "../generated/inverta/plog/v1/log_entry_wire.ts";

const scalars = {
  [ScalarType.UINT32]: fc.oneof(fc.nat(200), fc.integer({ min: 0, max: 2 ** 32 - 1 })),
  [ScalarType.UINT64]: fc.oneof(
    { weight: 200, arbitrary: fc.bigInt(0n, 2n ** 53n - 1n) },
    { weight: 1, arbitrary: fc.bigInt(0n, 2n ** 64n - 1n) },
  ),
  [ScalarType.BOOL]: fc.boolean(),
  [ScalarType.STRING]: fc.oneof(fc.string({ maxLength: 40, size: "max" }), fc.string({ unit: "grapheme" })),
  [ScalarType.BYTES]: fc.oneof(
    fc.uint8Array(),
    fc.nat(40_000).map((length) => new Uint8Array(length).fill(7)),
  ),
};

function valuesOf(field: DescField) {
  const one = field.message ? messagesOf(field.message) : field.enum ? fc.nat(9) : scalars[field.scalar];
  return field.fieldKind === "list" ? fc.array(one, { maxLength: 3 }) : one;
}

function messagesOf(schema: DescMessage) {
  const members = schema.members.map((member) => [
    member.localName,
    member.kind === "oneof"
      ? fc.oneof(
          ...member.fields.map((field) =>
            fc.record({ case: fc.constant(field.localName), value: valuesOf(field) }),
          ),
        )
      : valuesOf(member),
  ]);
  return fc
    .record(Object.fromEntries(members), { requiredKeys: [] })
    .map((values) => create(schema, { ...values }));
}

const cases = [
  [CallStreamRequestSchema, callStreamRequestCodec],
  [CallStreamResponseSchema, callStreamResponseCodec],
  [LogBlockSchema, logBlockCodec],
].map(([schema, codec]) => ({ name: schema.name, schema, codec }));

const hex = (bytes) => Buffer.from(bytes).toString("hex");

test.each(cases)("$name is written and read as the library does it", async ({ schema, codec }) => {
  await fc.assert(
    fc.property(messagesOf(schema), (message) => {
      const bytes = toBinary(schema, message);
      expect(hex(codec.encode(message))).toBe(hex(bytes));
      expect(hex(toBinary(schema, codec.decode(bytes)))).toBe(hex(bytes));
    }),
    { seed: 1, numRuns: 150 },
  );
});

test.each(cases)("a damaged $name gives what the library gives, or its error", async ({ schema, codec }) => {
  const outcome = (encode) => {
    try {
      return hex(encode());
    } catch (error) {
      return error.message;
    }
  };
  await fc.assert(
    fc.property(messagesOf(schema), fc.nat(), fc.nat(255), fc.boolean(), (message, place, byte, cuts) => {
      const whole = toBinary(schema, message);
      const at = place % Math.min(whole.length + 1, 120);
      const bytes = cuts
        ? whole.subarray(0, at)
        : Buffer.concat([whole.subarray(0, at), Uint8Array.of(byte), whole.subarray(at + 1)]);
      expect(outcome(() => codec.encode(codec.decode(bytes)))).toBe(
        outcome(() => toBinary(schema, fromBinary(schema, bytes))),
      );
    }),
    { seed: 2, numRuns: 200 },
  );
});
