import { ConnectError } from "@connectrpc/connect";
import { openCatalog, postgresProbe } from "@inverta/catalog";
import { becomeActive, migrateCatalog, runService } from "@inverta/service";
import { archiveRoutes } from "./archive/archive-routes.ts";
import { checkPairing } from "./archive/pairing.ts";
import { settings } from "./config.ts";
import { Keepers } from "./keepers.ts";
import { addLogMetrics } from "./metrics.ts";
import { Followers } from "./read/followers.ts";
import { routes } from "./routes.ts";
import { openStorage } from "./storage/open-storage.ts";

await runService({
  name: "plog",
  settings,
  async start(context) {
    const { settings, log, signal, nats, onStop, loop, serve, dependsOn } = context;
    if (settings.archive !== "folder") dependsOn("NATS", () => nats.ping());
    const storage = await openStorage(settings, nats, signal);
    await becomeActive(context, "plog", settings.postgresUrl);
    const catalog = openCatalog(settings.postgresUrl, { applicationName: "inverta-plog" });
    onStop("PostgreSQL", () => catalog.close());
    dependsOn("PostgreSQL", postgresProbe(settings.postgresUrl));
    await migrateCatalog(catalog, { log, signal });

    const archive = { catalog, storage };
    await checkPairing(catalog, storage).catch((cause: unknown) => {
      throw cause instanceof ConnectError ? new Error(cause.rawMessage, { cause }) : cause;
    });

    const { segmentBytes, segmentAgeMs } = settings;
    const keepers = new Keepers({ ...archive, log, segmentBytes, segmentAgeMs }, loop);
    onStop("archiving", () => keepers.sealAll(AbortSignal.timeout(settings.stopTimeoutMs / 2)));
    addLogMetrics(catalog, keepers);
    const followers = new Followers({ catalog, log, token: settings.token });
    await catalog.watch("databases", () => keepers.databasesChanged());
    for (const topic of ["readers", "retention"] as const) {
      await catalog.watch(topic, (database) => keepers.wake("pruner", database));
    }
    for (const topic of ["log", "flush"] as const) {
      await catalog.watch(topic, (database) => {
        keepers.wake("archiver", database);
        followers.wake(database);
      });
    }
    await serve((router) => {
      routes({ archive, keepers, followers })(router);
      archiveRoutes(archive)(router);
    });
  },
});
