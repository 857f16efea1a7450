import { fromBinary } from "@bufbuild/protobuf";
import { CollectionDemandSchema } from "@inverta/api/review/v1/command_log";
import type { NatsLink } from "@inverta/service";

/** What Review wants beyond the events themselves. */
export interface Demand {
  /** A reading of `performance.now()`. */
  lapsesMs: number;
  wantsBuffers: boolean;
  formatBytes: number;
  recordBytes: number;
  searchBytes: number;
  valueBytes: number;
  isnBytes: number;
  clientTiming: boolean;
}

interface DemandListener {
  onListening(): void;
  /** Whatever this publishes reaches Review before the answer does. */
  onDemand(demand: Demand): void;
}

const bufferBytesMax = 2048;

/** Answers Review's demands until the signal aborts. Rejects if the connection to NATS is closed for good. */
export async function serveDemands(
  nats: NatsLink,
  database: number,
  listener: DemandListener,
  signal: AbortSignal,
): Promise<void> {
  const subscription = (await nats.connection(signal)).subscribe(`inverta.review.demand.${database}`);
  const stop = (): void => subscription.unsubscribe();
  signal.addEventListener("abort", stop);
  try {
    signal.throwIfAborted();
    listener.onListening();
    for await (const request of subscription) {
      const demand = parseDemand(request.data);
      if (!demand) continue;
      listener.onDemand(demand);
      // Through the link, so that answers cannot pile up for a server that has stalled.
      if (request.reply) nats.publish(request.reply, new Uint8Array());
    }
  } finally {
    signal.removeEventListener("abort", stop);
    stop();
  }
  throw new Error("the subscription to Review's demands has ended");
}

function parseDemand(payload: Uint8Array): Demand | undefined {
  try {
    const asked = fromBinary(CollectionDemandSchema, payload);
    const sizes = {
      formatBytes: Math.min(asked.formatBytes, bufferBytesMax),
      recordBytes: Math.min(asked.recordBytes, bufferBytesMax),
      searchBytes: Math.min(asked.searchBytes, bufferBytesMax),
      valueBytes: Math.min(asked.valueBytes, bufferBytesMax),
      isnBytes: Math.min(asked.isnBytes, bufferBytesMax),
    };
    return {
      ...sizes,
      wantsBuffers: Object.values(sizes).some((bytes) => bytes > 0),
      clientTiming: asked.clientTiming,
      lapsesMs: performance.now() + asked.validMs,
    };
  } catch {
    return undefined;
  }
}
