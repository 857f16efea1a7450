import { create, fromJson, type MessageInitShape, toBinary } from "@bufbuild/protobuf";
import {
  ChangeEventSchema,
  type LargeObject,
  NoticeSchema,
  type RecordSchema,
  type ValueSchema,
} from "@inverta/api/cdc/v1/change_event";
import type { Subscription } from "@inverta/catalog";
import type { JsonRecord, JsonValue, StreamMessage } from "@inverta/events";
import type { ElementaryField, LayoutField, Naming } from "@inverta/record";
import { effectiveMeaning } from "@inverta/record/values";
import type { RecordShape } from "../filters/file-selection.ts";

type ValueInit = MessageInitShape<typeof ValueSchema>;
type FieldInit = { name: string; value: ValueInit };

export function encodeMessage(
  encoding: Subscription["encoding"],
  message: StreamMessage,
  shape: RecordShape | undefined,
): Uint8Array {
  if (encoding === "json") return Buffer.from(JSON.stringify(message));
  if ("notice" in message) return toBinary(NoticeSchema, fromJson(NoticeSchema, message as JsonRecord));
  const { before, after, source, traceparent } = message;
  const event = create(ChangeEventSchema, {
    ...message,
    before: shape && before ? recordOf(shape, source.isn, before) : undefined,
    after: shape && after ? recordOf(shape, source.isn, after) : undefined,
    source: {
      ...source,
      isn: BigInt(source.isn),
      position: BigInt(source.position),
      index: BigInt(source.index),
      user: source.user ?? undefined,
    },
    traceparent: traceparent ?? undefined,
  });
  return toBinary(ChangeEventSchema, event);
}

/** What goes into the stream in place of a message that is too large. */
export function standInFor(message: StreamMessage, overflow: { id: string; bytes: number }): StreamMessage {
  if (!("notice" in message)) return { ...message, before: null, after: null, overflow };
  const { fdt: _fdt, ddm: _ddm, data: _data, ...rest } = message;
  return { ...rest, overflow };
}

function recordOf(
  { fields, naming }: RecordShape,
  isn: number,
  record: JsonRecord,
): MessageInitShape<typeof RecordSchema> {
  const first: FieldInit = { name: "ISN", value: { kind: { case: "integer", value: BigInt(isn) } } };
  return { fields: [first, ...membersOf(fields, naming, record)] };
}

function membersOf(fields: readonly LayoutField[], naming: Naming, record: JsonRecord): FieldInit[] {
  return fields.map((field) => {
    const name = naming.nameOf(field.name).key;
    const one = (json: JsonValue): ValueInit =>
      field.kind === "field"
        ? scalarOf(field, naming, json)
        : {
            kind: { case: "group", value: { fields: membersOf(field.members, naming, json as JsonRecord) } },
          };
    const json = record[name] ?? null;
    return {
      name,
      value: Array.isArray(json) ? { kind: { case: "list", value: { values: json.map(one) } } } : one(json),
    };
  });
}

function scalarOf(field: ElementaryField, naming: Naming, json: JsonValue): ValueInit {
  if (json === null) return {};
  if (typeof json === "boolean") return { kind: { case: "logical", value: json } };
  if (typeof json === "object")
    return {
      kind: { case: "largeObject", value: (json as unknown as { largeObject: LargeObject }).largeObject },
    };
  if (typeof json === "number")
    return {
      kind: field.format === "G" ? { case: "real", value: json } : { case: "integer", value: BigInt(json) },
    };
  if (field.format === "A" || field.format === "W") return { kind: { case: "text", value: json } };
  const isDate = effectiveMeaning(field, naming.nameOf(field.name).meaning) === "date";
  return { kind: { case: isDate ? "date" : "decimal", value: json } };
}
