import type { MessageInitShape } from "@bufbuild/protobuf";
import type { TraceSummarySchema } from "@inverta/api/review/v1/trace";
import type { Trace } from "./trace-store.ts";

export function summarizeTrace({ spans }: Trace): MessageInitShape<typeof TraceSummarySchema> {
  const [first] = spans;
  if (first === undefined) return {};
  let endNanos = first.startUnixNanos;
  for (const { startUnixNanos, durationNanos } of spans) {
    if (startUnixNanos + durationNanos > endNanos) endNanos = startUnixNanos + durationNanos;
  }
  return {
    traceId: first.traceId,
    name: first.name,
    services: [...new Set(spans.map(({ service }) => service))],
    startUnixNanos: first.startUnixNanos,
    // Times that make no sense must not keep the whole list from being encoded.
    durationNanos: BigInt.asUintN(64, endNanos - first.startUnixNanos),
    spanCount: spans.length,
    failed: spans.some(({ error }) => error !== undefined),
  };
}
