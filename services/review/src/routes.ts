import type { MessageInitShape } from "@bufbuild/protobuf";
import { timestampFromMs } from "@bufbuild/protobuf/wkt";
import { Code, ConnectError } from "@connectrpc/connect";
import {
  ColumnRole,
  type ReportSchema,
  ReviewService,
  type RowSchema,
  type ShowReportRequest,
  type ShowReportResponseSchema,
} from "@inverta/api/review/v1/review";
import { TraceService } from "@inverta/api/review/v1/trace";
import type { Routes } from "@inverta/service";
import { columnsOf, type ReportDefinition } from "./reports/definition.ts";
import type { Hub } from "./reports/hub.ts";
import type { Line } from "./reports/summary-report.ts";
import { isTraceId, type TraceStore } from "./traces/trace-store.ts";
import { summarizeTrace } from "./traces/trace-summary.ts";

const TRACES_LISTED = 20;
const TRACES_LISTED_MAX = 1000;

function reportMessage(definition: ReportDefinition): MessageInitShape<typeof ReportSchema> {
  const columns = columnsOf(definition).map((column) => ({ ...column, role: ColumnRole[column.role] }));
  return { name: definition.name, description: definition.description, columns };
}

function rowMessage(line: Line): MessageInitShape<typeof RowSchema> {
  return {
    cells: line.map((value) => {
      if (value === undefined) return {};
      return { value: typeof value === "number" ? { case: "number", value } : { case: "text", value } };
    }),
  };
}

function showReport(hub: Hub, request: ShowReportRequest): MessageInitShape<typeof ShowReportResponseSchema> {
  const wanted = request.name.trim().toLowerCase();
  const definition = hub.definitions.find(({ name }) => name.toLowerCase() === wanted);
  if (definition === undefined) {
    const asked = JSON.stringify(request.name.slice(0, 64));
    const names = hub.definitions.map(({ name }) => `"${name}"`).join(", ");
    throw new ConnectError(`there is no report ${asked}; the reports are ${names}`, Code.NotFound);
  }
  const { rows, total, period, overflowCommands, droppedCommands } = hub.view(
    definition,
    request.database || 1,
  );
  return {
    report: reportMessage(definition),
    rows: rows.map(rowMessage),
    total: total && rowMessage(total),
    firstCommandTime: period && timestampFromMs(Math.floor(period.firstMicros / 1000)),
    lastCommandTime: period && timestampFromMs(Math.floor(period.lastMicros / 1000)),
    droppedCommands: BigInt(droppedCommands),
    overflowCommands: BigInt(overflowCommands),
  };
}

export function routes({ hub, traces }: { hub: Hub; traces: TraceStore }): Routes {
  return (router) => {
    router.service(ReviewService, {
      listReports: () => ({
        reports: hub.definitions.toSorted((a, b) => a.name.localeCompare(b.name)).map(reportMessage),
      }),
      showReport: (request) => showReport(hub, request),
    });

    router.service(TraceService, {
      getTrace(request) {
        const traceId = request.traceId.toLowerCase();
        if (!isTraceId(traceId)) throw new ConnectError("a trace ID is 32 hex digits", Code.InvalidArgument);
        const trace = traces.get(traceId);
        if (trace) return trace;
        throw new ConnectError(
          `there is no trace ${traceId}: it was not sampled, is still on its way, or is no longer recent`,
          Code.NotFound,
        );
      },
      listTraces: ({ limit }) => ({
        traces: traces
          .newest(Math.min(limit || TRACES_LISTED, TRACES_LISTED_MAX))
          .map(summarizeTrace)
          .toArray(),
      }),
    });
  };
}
