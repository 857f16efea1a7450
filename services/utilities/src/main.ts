import { openCatalog, postgresProbe } from "@inverta/catalog";
import type { HyperExit } from "@inverta/record";
import { becomeActive, loadHyperExits, migrateCatalog, runService } from "@inverta/service";
import { accessRoutes } from "./access/routes.ts";
import { changeRoutes } from "./changes/routes.ts";
import { checkRoutes } from "./checks/routes.ts";
import { settings } from "./config.ts";
import { databaseRoutes } from "./databases/routes.ts";
import { Jobs } from "./jobs/jobs.ts";
import { jobRoutes } from "./jobs/routes.ts";
import { movingRoutes } from "./moving/routes.ts";
import { Nuclei } from "./nuclei.ts";
import type { Parts } from "./parts.ts";
import { recoveryRoutes } from "./recovery/routes.ts";
import { splitRoutes } from "./split/routes.ts";

/** One for a snapshot that it reads, and one for what it writes. */
const connectionsPerJob = 2;
/** For look-ups, which must not wait behind the jobs that need them. */
const spareConnections = 2;

const groups = [
  databaseRoutes,
  jobRoutes,
  movingRoutes,
  splitRoutes,
  recoveryRoutes,
  changeRoutes,
  checkRoutes,
  accessRoutes,
];

await runService({
  name: "utilities",
  settings,
  async start(service) {
    const { settings, log, signal, onStop, serve, dependsOn } = service;
    const hyperExits = await loadHyperExits<HyperExit>(settings.hyperExitModule);
    await becomeActive(service, "utilities", settings.postgresUrl);
    const catalog = openCatalog(settings.postgresUrl, {
      applicationName: "inverta-utilities",
      connectionsMax: settings.runsMax * connectionsPerJob + spareConnections,
    });
    onStop("PostgreSQL", () => catalog.close());
    dependsOn("PostgreSQL", postgresProbe(settings.postgresUrl));
    await migrateCatalog(catalog, { log, signal });

    const nuclei = new Nuclei(catalog, settings.token, settings.nucleusWaitMs);
    await catalog.watch("databases", () => nuclei.directoryChanged());
    const jobs = new Jobs(catalog, log, signal, settings.runsMax);
    onStop("jobs", () => jobs.allEnded());
    const parts: Parts = { service, settings, log, catalog, nuclei, jobs, hyperExits };
    const routes = groups.map((group) => group(parts));
    await jobs.recover();
    await serve((router) => {
      for (const add of routes) add(router);
    });
  },
});
