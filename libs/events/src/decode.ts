import { fromBinary, toJson } from "@bufbuild/protobuf";
import {
  ChangeEventSchema,
  NoticeSchema,
  type Record as RecordMessage,
  type Value,
} from "@inverta/api/cdc/v1/change_event";
import type { JsMsg } from "@nats-io/jetstream";
import type { ChangeEventJson, JsonRecord, JsonValue, NoticeJson, StreamMessage } from "./messages.ts";
import { contentTypes, cursorHeader, isNoticeSubject } from "./names.ts";

const utf8 = new TextDecoder();

/** False for what someone else has sent to the subscription's subjects. */
export function isPublished({ headers }: JsMsg): boolean {
  return headers?.has(cursorHeader) ?? false;
}

/** The JSON form of a message in either encoding. For a stand-in, `payload` can be what it stands for. */
export function decodeMessage({ subject, headers, data }: JsMsg, payload = data): StreamMessage {
  if (headers?.get("Content-Type") !== contentTypes.protobuf) return JSON.parse(utf8.decode(payload));
  return isNoticeSubject(subject) ? decodeNotice(payload) : decodeChange(payload);
}

function decodeNotice(payload: Uint8Array): NoticeJson {
  const notice = fromBinary(NoticeSchema, payload);
  // Protobuf's JSON leaves out a position of 0.
  return { ...(toJson(NoticeSchema, notice) as unknown as NoticeJson), position: String(notice.position) };
}

function decodeChange(payload: Uint8Array): ChangeEventJson {
  const { op, before, after, source, transaction, traceparent, cause, overflow } = fromBinary(
    ChangeEventSchema,
    payload,
  );
  if (!source || !transaction) throw new Error("a change event lacks its source or its transaction");
  const event: ChangeEventJson = {
    op: op as ChangeEventJson["op"],
    before: before ? recordJson(before) : null,
    after: after ? recordJson(after) : null,
    source: {
      db: source.db,
      file: source.file,
      isn: Number(source.isn),
      position: String(source.position),
      index: Number(source.index),
      history: source.history,
      fdtVersion: source.fdtVersion,
      commitTime: source.commitTime,
      user: source.user ?? null,
      session: source.session,
      ...(source.realDb !== undefined && { realDb: source.realDb, partition: source.partition }),
    },
    transaction: { id: transaction.id, place: transaction.place, count: transaction.count },
    traceparent: traceparent ?? null,
  };
  if (cause) event.cause = cause as ChangeEventJson["cause"];
  if (overflow) event.overflow = { id: overflow.id, bytes: overflow.bytes };
  return event;
}

function recordJson({ fields }: RecordMessage): JsonRecord {
  return Object.fromEntries(fields.map(({ name, value }) => [name, value ? valueJson(value) : null]));
}

function valueJson({ kind }: Value): JsonValue {
  switch (kind.case) {
    case undefined:
      return null;
    case "integer":
      return Number(kind.value);
    case "group":
      return recordJson(kind.value);
    case "list":
      return kind.value.values.map(valueJson);
    case "largeObject":
      return { largeObject: { id: kind.value.id, chunks: kind.value.chunks, bytes: kind.value.bytes } };
    default:
      return kind.value;
  }
}
