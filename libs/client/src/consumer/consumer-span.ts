import { changeSubjectOf } from "@inverta/events";
import { context, type Link, ROOT_CONTEXT, type SpanContext, SpanKind, trace } from "@opentelemetry/api";
import type { Change } from "../api/consumer.ts";

const LINKS_MAX = 128;

export interface ConsumerSpan {
  traced<Result>(work: () => Result): Result;
  end(): void;
}

const untraced: ConsumerSpan = { traced: (work) => work(), end() {} };

function contextOf({ traceparent }: Change): SpanContext | undefined {
  const [, traceId, spanId, flags] = traceparent?.split("-") ?? [];
  return traceId && spanId ? { traceId, spanId, traceFlags: Number(flags) & 1, isRemote: true } : undefined;
}

/**
 * The span in which an application handles a sampled transaction, from the application's own tracer. It is a child
 * of the first event's span and links to those of the others.
 */
export function startConsumerSpan(subscription: string, consumer: string, changes: Change[]): ConsumerSpan {
  const [first] = changes;
  const parent = first && contextOf(first);
  if (!first || !parent) return untraced;
  const subject = changeSubjectOf(subscription, first.source.db, first.file);
  const links = changes.slice(1, 1 + LINKS_MAX).flatMap((change): Link[] => {
    const linked = contextOf(change);
    return linked ? [{ context: linked }] : [];
  });
  const attributes = {
    "messaging.system": "nats",
    "messaging.operation.name": "process",
    "messaging.operation.type": "process",
    "messaging.destination.name": subject,
    "messaging.destination.subscription.name": subscription,
    "messaging.consumer.group.name": consumer,
    "messaging.batch.message_count": changes.length,
  };
  const span = trace
    .getTracer("inverta")
    .startSpan(
      `process ${subject}`,
      { kind: SpanKind.CONSUMER, attributes, links },
      trace.setSpanContext(ROOT_CONTEXT, parent),
    );
  return {
    traced: (work) => context.with(trace.setSpan(context.active(), span), work),
    end: () => span.end(),
  };
}
