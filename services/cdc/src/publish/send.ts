import type { Catalog, Subscription } from "@inverta/catalog";
import { changeSubjectOf, contentTypes, noticeSubjectOf } from "@inverta/events";
import { endSpan, messagingAttributes, startSpan, traceparentOf } from "@inverta/service";
import type { StreamInfo } from "@nats-io/jetstream";
import type { NatsConnection } from "@nats-io/transport-node";
import { SpanKind } from "@opentelemetry/api";
import type { Draft } from "../events/draft.ts";
import { encodeMessage, standInFor } from "../events/encode.ts";
import { shownMessage } from "../events/partition-view.ts";
import { type Cursor, formatCursor } from "./cursor.ts";
import type { PublishWindow } from "./publish-window.ts";

/** NATS counts headers towards its limit. Ours are never longer than this. */
const HEADER_BYTES_MAX = 640;
/** A stream with a size limit has room for at least so many messages. */
const MESSAGES_MIN = 4;

export interface Outlet {
  readonly catalog: Catalog;
  readonly window: PublishWindow;
  readonly payloadBytesMax: number;
}

export function payloadBytesMaxOf({ info }: NatsConnection, { config }: StreamInfo): number {
  const limits = [info?.max_payload ?? -1, config.max_msg_size, config.max_bytes / MESSAGES_MIN];
  return Math.min(...limits.filter((bytes) => bytes > 0)) - HEADER_BYTES_MAX;
}

/** Resolves once the message is on its way. */
export async function send(
  { catalog, window, payloadBytesMax }: Outlet,
  subscription: Subscription,
  draft: Draft,
  cursor: Cursor,
): Promise<void> {
  const { id: subscriptionId, name, history, encoding, replay } = subscription;
  // JetStream drops a message whose ID it has seen lately.
  const id = `${history}:${draft.position}:${draft.index}${replay ? `:${replay.number}` : ""}`;
  const message = shownMessage(subscription, draft.message());
  const subject =
    "notice" in message
      ? noticeSubjectOf(name, message.db, message.notice)
      : changeSubjectOf(name, message.source.db, message.source.file);
  const span = draft.traceparent
    ? startSpan(`publish ${subject}`, {
        parent: draft.traceparent,
        kind: SpanKind.PRODUCER,
        attributes: {
          ...messagingAttributes("publish", subject),
          "messaging.destination.subscription.name": name,
          "inverta.isn": "op" in message ? message.source.isn : undefined,
          "messaging.message.id": id,
        },
      })
    : undefined;
  try {
    if ("op" in message) message.traceparent = traceparentOf(span) ?? null;
    let payload = encodeMessage(encoding, message, draft.shape);
    if (payload.length > payloadBytesMax) {
      await catalog.subscriptions.storeOverflow(subscriptionId, id, window.sequence + 1, payload);
      payload = encodeMessage(encoding, standInFor(message, { id, bytes: payload.length }), undefined);
    }
    const contentType = contentTypes[encoding];
    await window.publish({ id, subject, contentType, cursor: formatCursor(cursor), payload, span });
  } catch (error) {
    endSpan(span, error);
    throw error;
  }
}
