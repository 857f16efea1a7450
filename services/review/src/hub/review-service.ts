import { create, toBinary } from "@bufbuild/protobuf";
import { Code, ConnectError, type ServiceImpl } from "@connectrpc/connect";
import {
  ReportAction,
  type ReviewService,
  type ShowReportRequest,
  type WatchReportResponse,
  WatchReportResponseSchema,
} from "@inverta/api/review/v1/review";
import { InputError } from "@inverta/encoding";
import { type Caller, callerOf, sleep } from "@inverta/service";
import { fieldsByCategory } from "../reports/fields/index.ts";
import { tableOfCounts } from "../reports/table.ts";
import { requireBufferRights } from "./buffer-rights.ts";
import type { DemandLink } from "./demand-link.ts";
import type { Action, Hub } from "./hub.ts";
import { definedMessage, startedMessage } from "./messages.ts";

const WATCH_MS = 1000;
const WATCH_MS_MIN = 100;
const WATCH_MS_MAX = 3_600_000;

const ACTIONS: ReadonlyMap<ReportAction, Action> = new Map([
  [ReportAction.SUSPEND, "suspend"],
  [ReportAction.RESUME, "resume"],
  [ReportAction.REFRESH, "refresh"],
  [ReportAction.CLOSE, "close"],
  [ReportAction.STOP, "stop"],
  [ReportAction.PURGE, "purge"],
]);

/** In any case, with * for any text. */
function matches(pattern: string, name: string): boolean {
  const text = name.toLowerCase();
  const [first = "", ...parts] = (pattern.trim().toLowerCase() || "*").split("*");
  const last = parts.pop();
  if (last === undefined || !text.startsWith(first)) return text === first;
  let from = first.length;
  for (const part of parts) {
    const at = text.indexOf(part, from);
    if (at < 0) return false;
    from = at + part.length;
  }
  return text.slice(from).endsWith(last);
}

export function reviewService(
  hub: Hub,
  link: DemandLink,
  stopping: AbortSignal,
): ServiceImpl<typeof ReviewService> {
  async function show(request: ShowReportRequest, caller: Caller): Promise<WatchReportResponse> {
    const { database: own, definition: asked } = hub.getStarted(request.name);
    if (own !== 0 && request.database !== 0 && request.database !== own) {
      const reason = `the report "${asked.name}" runs for database ${own}, not ${request.database}`;
      throw new ConnectError(`${reason}; copy it, or start it again for ALL`, Code.FailedPrecondition);
    }
    const database = own || (request.allDatabases ? 0 : request.database || 1);
    await link.barrier(database);
    const started = hub.getStarted(request.name);
    const { definition, plan } = started.report;
    requireBufferRights(caller, plan, database);
    const view = { ...request, database, timeZone: hub.options.timeZone };
    const response = create(WatchReportResponseSchema, { report: startedMessage(started) });
    response.table = tableOfCounts(definition, plan, started.report.counts(), view);
    return response;
  }

  return {
    listReports: ({ pattern }) => ({
      reports: hub.definitions
        .list()
        .filter(({ name }) => matches(pattern, name))
        .map((definition) => definedMessage(hub, definition)),
    }),

    getReport: ({ name }) => ({ report: definedMessage(hub, hub.definitions.get(name)) }),

    async saveReport({ definition, replace }) {
      if (!definition) throw new InputError("the definition is missing");
      return { report: definedMessage(hub, await hub.save(definition, replace)) };
    },

    async deleteReport(request) {
      const { name } = hub.definitions.get(request.name);
      await hub.delete(name);
      return { reverted: hub.definitions.isSupplied(name) };
    },

    listFields: ({ pattern }) => ({
      fields: [...fieldsByCategory].flatMap(([category, fields]) =>
        fields
          .filter(({ name, aliases }) => [name, category, ...aliases].some((each) => matches(pattern, each)))
          .map(({ name, aliases, type, description }) => ({
            name,
            aliases: [...aliases],
            category,
            numeric: type === "number",
            description,
          })),
      ),
    }),

    async startReport({ name, database, rules }) {
      const start = hub.prepare(name, { database, rules });
      return { report: startedMessage(await link.before(start, () => hub.start(start))) };
    },

    async controlReport(request) {
      const action = ACTIONS.get(request.action);
      if (!action) throw new InputError("the action is missing");
      const { definition, database } = hub.getStarted(request.name);
      const report = await link.before({ definition, database }, () => hub.control(request.name, action));
      if (report?.state !== "active") await link.barrier(database);
      return { report: report && startedMessage(report) };
    },

    listStartedReports: () => ({
      reports: hub.started
        .sort((a, b) => a.definition.name.localeCompare(b.definition.name))
        .map(startedMessage),
    }),

    async showReport(request, context) {
      const { table, report } = await show(request, callerOf(context));
      return { table, report };
    },

    async *watchReport(request, context) {
      const intervalMs = request.intervalMs || WATCH_MS;
      if (!request.show) throw new InputError("the report to show is missing");
      if (intervalMs < WATCH_MS_MIN || intervalMs > WATCH_MS_MAX) {
        throw new InputError(`the interval is from ${WATCH_MS_MIN} to ${WATCH_MS_MAX} milliseconds`);
      }
      const signal = AbortSignal.any([context.signal, stopping]);
      let sent: Uint8Array = new Uint8Array();
      while (!signal.aborted) {
        const response = await show(request.show, callerOf(context));
        const encoded = toBinary(WatchReportResponseSchema, response);
        if (Buffer.compare(encoded, sent) !== 0) yield response;
        sent = encoded;
        await sleep(intervalMs, signal).catch(() => {});
      }
      if (stopping.aborted) throw new ConnectError("the review service is stopping", Code.Unavailable);
    },
  };
}
