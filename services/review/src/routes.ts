import { Code, ConnectError } from "@connectrpc/connect";
import { ReviewService } from "@inverta/api/review/v1/review";
import { TraceService } from "@inverta/api/review/v1/trace";
import type { Routes } from "@inverta/service";
import type { DemandLink } from "./hub/demand-link.ts";
import type { Hub } from "./hub/hub.ts";
import { reviewService } from "./hub/review-service.ts";
import { reconstructSpans } from "./traces/reconstruct.ts";
import { isTraceId, type TraceStore } from "./traces/trace-store.ts";
import { summarizeTrace } from "./traces/trace-summary.ts";

const TRACES_LISTED = 20;
const TRACES_LISTED_MAX = 1000;

interface Parts {
  readonly hub: Hub;
  readonly link: DemandLink;
  readonly traces: TraceStore;
  readonly signal: AbortSignal;
}

export function routes({ hub, link, traces, signal }: Parts): Routes {
  return (router) => {
    router.service(ReviewService, reviewService(hub, link, signal));

    router.service(TraceService, {
      getTrace(request) {
        const traceId = request.traceId.toLowerCase();
        if (!isTraceId(traceId)) throw new ConnectError("a trace ID is 32 hex digits", Code.InvalidArgument);
        const trace = traces.get(traceId);
        if (trace) return trace;
        const [call] = hub.started.flatMap(({ report }) => report.callsOf(traceId));
        const spans = call ? reconstructSpans(traceId, call, Date.now()) : [];
        if (spans.length > 0) return { spans };
        throw new ConnectError(
          `there is no trace ${traceId}: it was not sampled, is still on its way, or is no longer recent`,
          Code.NotFound,
        );
      },
      listTraces: ({ limit, failed, spanNanosMin }) => ({
        traces: traces
          .newest(Math.min(limit || TRACES_LISTED, TRACES_LISTED_MAX), { failed, spanNanosMin })
          .map(summarizeTrace)
          .toArray(),
      }),
    });
  };
}
