import type { Metadata } from "@grpc/grpc-js";
import { wallClockMicros } from "@inverta/call";
import { parseTraceparent } from "@inverta/service";
import type { Arrival } from "../calls/call.ts";

/** For the calls of a message that has just come. */
export function arrivalOf(method: Arrival["method"], sendTimeMicros: bigint, traceparent: string): Arrival {
  const timeMs = performance.now();
  // A client whose clock is ahead would have its calls arrive before they left.
  const routeMicros = sendTimeMicros ? Math.max(wallClockMicros(timeMs) - Number(sendTimeMicros), 0) : 0;
  return { method, timeMs, routeMicros, traceparent };
}

/** Empty unless it is valid. */
export function traceparentIn(metadata: Metadata): string {
  const traceparent = String(metadata.get("traceparent")[0] ?? "");
  return parseTraceparent(traceparent) ? traceparent : "";
}
