import { create } from "@bufbuild/protobuf";
import type { KeptCall, KeptCaller } from "@inverta/api/review/v1/report_state";
import { type Span, SpanKind, SpanSchema } from "@inverta/api/review/v1/trace";

/** Until then the spans of a sampled call may still be on their way. */
const SPANS_DUE_MICROS = 10_000_000;

type Attributes = Record<string, string | number | boolean>;

function callerAttributes(prefix: string, caller: KeptCaller | undefined): Attributes {
  const { session = 0, job = "", user = "", application = "", program = "" } = caller ?? {};
  const known = Object.entries({ session, job, user, application, program }).filter(([, value]) => value);
  return Object.fromEntries(known.map(([name, value]) => [`${prefix}.${name}`, value]));
}

function attributeValue(value: string | number | boolean) {
  if (typeof value === "string") return { value: { case: "text", value } } as const;
  return {
    value:
      typeof value === "number" ? ({ case: "number", value } as const) : ({ case: "flag", value } as const),
  };
}

/**
 * The spans that a call's measurements imply, or none if its real ones may yet come. The time in the queue
 * and the wait for a hold have their true places. Reads and the commit are known only as totals, and come last.
 */
export function reconstructSpans(traceId: string, call: KeptCall, nowMs: number): Span[] {
  if (call.traceId && nowMs * 1000 - call.endMicros < SPANS_DUE_MICROS) return [];
  const { endMicros, queueMicros, durationMicros, readWaitMicros, commitWaitMicros, hold } = call;
  const startMicros = endMicros - durationMicros;
  const spans: Span[] = [];
  const add = (name: string, fromMicros: number, micros: number, attributes: Attributes = {}): void => {
    const [root] = spans;
    const marked = Object.entries({ ...attributes, "inverta.reconstructed": true });
    spans.push(
      create(SpanSchema, {
        traceId,
        spanId: String(spans.length + 1).padStart(16, "0"),
        parentSpanId: root?.spanId,
        service: "nucleus",
        name,
        kind: root ? SpanKind.INTERNAL : SpanKind.SERVER,
        startUnixNanos: BigInt(Math.max(0, fromMicros)) * 1000n,
        durationNanos: BigInt(micros) * 1000n,
        attributes: Object.fromEntries(marked.map(([key, value]) => [key, attributeValue(value)])),
      }),
    );
  };

  add(call.command, startMicros - queueMicros, queueMicros + durationMicros, {
    "db.namespace": String(call.database),
    "inverta.sequence": call.sequence,
    "db.response.status_code": String(call.response),
    ...(call.file > 0 && { "inverta.file": call.file, "inverta.isn": call.isn }),
    ...callerAttributes("inverta", call.caller),
  });
  if (queueMicros > 0) add("queue", startMicros - queueMicros, queueMicros);
  if (hold) {
    add("hold wait", startMicros + hold.startMicros, hold.waitMicros, {
      "inverta.file": hold.file,
      "inverta.isn": hold.isn,
      ...callerAttributes("inverta.holder", hold.holder),
    });
  }
  const commitMicros = endMicros - commitWaitMicros;
  if (readWaitMicros > 0) add("reads", Math.max(startMicros, commitMicros - readWaitMicros), readWaitMicros);
  if (commitWaitMicros > 0) add("commit", commitMicros, commitWaitMicros);
  return spans.sort((a, b) => Number(a.startUnixNanos - b.startUnixNanos));
}
