import { type DescField, type DescMessage, ScalarType } from "@bufbuild/protobuf";
import { BinaryReader, WireType } from "@bufbuild/protobuf/wire";
import { Code, ConnectError } from "@connectrpc/connect";
import { MESSAGE_PARTS_MAX } from "./limits.ts";

const DEPTH_MAX = 100;

const fieldsBySchema = new WeakMap<DescMessage, Map<number, DescField>>();

/**
 * Throws for a message with too many inner messages, list items and unknown fields. Each takes as little as two
 * bytes to send and some hundred once decoded, so a message's size alone does not bound its memory.
 */
export function checkMessageParts(schema: DescMessage, bytes: Uint8Array): void {
  if (bytes.length <= MESSAGE_PARTS_MAX) return;
  const reader = new BinaryReader(bytes);
  let parts = 0;
  const count = (): void => {
    if (++parts > MESSAGE_PARTS_MAX)
      throw tooMuch(`have ${MESSAGE_PARTS_MAX} parts, such as calls and buffers`);
  };
  const walk = (message: DescMessage, end: number, depth: number): void => {
    if (depth > DEPTH_MAX) throw tooMuch(`be nested ${DEPTH_MAX} deep`);
    const fields = fieldsOf(message);
    while (reader.pos < end) {
      const [number, type] = reader.tag();
      const field = fields.get(number);
      if (field?.fieldKind !== "scalar" && field?.fieldKind !== "enum") count();
      if (type !== WireType.LengthDelimited || !field || field.fieldKind === "map") reader.skip(type, number);
      else if (field.message) walk(field.message, reader.uint32() + reader.pos, depth + 1);
      else if (field.fieldKind === "list" && !isText(field.scalar)) {
        for (const byte of reader.bytes()) if (byte < 0x80) count();
      } else reader.skip(type, number);
    }
  };
  walk(schema, bytes.length, 0);
}

function tooMuch(limit: string): ConnectError {
  return new ConnectError(`a message may ${limit}`, Code.ResourceExhausted);
}

function fieldsOf(schema: DescMessage): Map<number, DescField> {
  const fields = fieldsBySchema.get(schema) ?? new Map(schema.fields.map((field) => [field.number, field]));
  fieldsBySchema.set(schema, fields);
  return fields;
}

function isText(type: ScalarType | undefined): boolean {
  return type === ScalarType.STRING || type === ScalarType.BYTES;
}
