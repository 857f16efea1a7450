import { mkdir } from "node:fs/promises";
import { resolve } from "node:path";
import type { DescMethodUnary } from "@bufbuild/protobuf";
import { Code, ConnectError } from "@connectrpc/connect";
import { HistoryService } from "@inverta/api/review/v1/history";
import { LogFileService } from "@inverta/api/review/v1/log_files";
import { StatisticsService } from "@inverta/api/review/v1/statistics";
import { openCatalog, postgresProbe } from "@inverta/catalog";
import { InputError } from "@inverta/encoding";
import {
  becomeActive,
  messageOf,
  migrateCatalog,
  type Routes,
  retry,
  type ServiceContext,
  SettingError,
  type SettingValues,
  sleep,
} from "@inverta/service";
import { settings as declared } from "./config.ts";
import { historyService } from "./history/history-service.ts";
import type { Hub } from "./hub/hub.ts";
import { loadExits } from "./log-files/exits.ts";
import { logFileService } from "./log-files/log-file-service.ts";
import { Outputs } from "./log-files/outputs.ts";
import { Repository } from "./repository/repository.ts";
import { PoolWatch } from "./statistics/pool-watch.ts";
import { DAY_MS, SnapshotTaker } from "./statistics/snapshot-taker.ts";
import { statisticsService } from "./statistics/statistics-service.ts";

type Context = ServiceContext<SettingValues<typeof declared>>;

const HOUSEKEEPING_MS = 30_000;
const QUERY_MS_MAX = 60_000;

/**
 * Connects the hub to all that outlasts the process, and restores its reports. Call it before the hub's
 * own loops start, so that these parts are the last to stop.
 */
export async function startKeeping(context: Context, hub: Hub): Promise<Routes> {
  const { postgresUrl } = context.settings;
  if (postgresUrl) await becomeActive(context, "review", postgresUrl);
  const fileRoutes = await keepFiles(context, hub);
  const postgresRoutes = postgresUrl ? await keepInPostgres(context, hub, postgresUrl) : refusePostgres(hub);
  return (router) => {
    fileRoutes(router);
    postgresRoutes(router);
  };
}

async function keepFiles({ settings, log, onStop }: Context, hub: Hub): Promise<Routes> {
  const folder = settings.workFolder && resolve(settings.workFolder);
  if (folder) {
    await mkdir(folder, { recursive: true, mode: 0o700 }).catch((error: unknown) => {
      throw new SettingError(`${declared.workFolder.env} cannot be used: ${messageOf(error)}`);
    });
  }
  const exits = await loadExits(declared.exitModule.env, settings.exitModule);
  const outputs = new Outputs(hub, { folder, exits, timeZone: hub.options.timeZone, log });
  hub.observe(outputs);
  onStop("log files", () => outputs.close());
  return (router) => router.service(LogFileService, logFileService(folder, outputs));
}

async function keepInPostgres(context: Context, hub: Hub, url: string): Promise<Routes> {
  const { settings, log, signal, loop, onStop } = context;
  const catalog = openCatalog(url, { applicationName: "inverta-review", queryTimeoutMs: QUERY_MS_MAX });
  onStop("PostgreSQL", () => catalog.close());
  context.dependsOn("PostgreSQL", postgresProbe(url));
  await migrateCatalog(catalog, { log, signal });

  const repository = new Repository(catalog, hub, log);
  await retry({ name: "restoring reports", log, signal }, () => repository.restore());
  hub.observe(repository);
  const checkpoint = (): Promise<void> => repository.checkpoint();
  onStop("the last checkpoint", () =>
    checkpoint().catch((error: unknown) =>
      log.warn({ reason: messageOf(error) }, "the last checkpoint failed"),
    ),
  );
  loop("checkpoints", (signal) => repository.run(signal));

  const watch = new PoolWatch(Date.now);
  hub.observe({ batch: (batch) => watch.observe(batch) });
  const taker = new SnapshotTaker(catalog, watch, Date.now);
  const policy = { intervalMinutes: settings.snapshotMinutes, retentionDays: settings.snapshotDays };
  loop("snapshots and retention", async (signal) => {
    for (;;) {
      // Waiting first gives every nucleus the time to be heard.
      await sleep(HOUSEKEEPING_MS, signal);
      await catalog.reportHistory.removeBefore(new Date(Date.now() - settings.historyDays * DAY_MS));
      await taker.takeDue(policy, signal);
    }
  });

  const history = historyService({
    history: catalog.reportHistory,
    checkpoint,
    timeZone: hub.options.timeZone,
  });
  return (router) =>
    router
      .service(HistoryService, history)
      .service(StatisticsService, statisticsService(catalog, taker, Date.now));
}

function refusePostgres(hub: Hub): Routes {
  const reason = `the review service runs without ${declared.postgresUrl.env}`;
  hub.observe({
    checkDefinition({ options }) {
      if (options?.history) throw new InputError(`options: there can be no history, since ${reason}`);
    },
  });
  const refuse = (): never => {
    throw new ConnectError(reason, Code.FailedPrecondition);
  };
  return (router) => {
    for (const method of [...HistoryService.methods, ...StatisticsService.methods])
      router.rpc(method as DescMethodUnary, refuse);
  };
}
