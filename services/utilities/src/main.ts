import { openCatalog, postgresProbe } from "@inverta/catalog";
import type { HyperExit } from "@inverta/record";
import { loadHyperExits, migrateCatalog, runService } from "@inverta/service";
import { settings } from "./config.ts";
import { Nuclei } from "./nuclei.ts";
import { routes } from "./routes.ts";

/** For look-ups, which must not wait behind the runs that need them. */
const spareConnections = 2;

await runService({
  name: "utilities",
  settings,
  async start({ settings, log, signal, onStop, serve, dependsOn }) {
    const { runsMax, uploadIdleMs } = settings;
    const hyperExits = await loadHyperExits<HyperExit>(settings.hyperExitModule);
    const catalog = openCatalog(settings.postgresUrl, {
      applicationName: "inverta-utilities",
      connectionsMax: runsMax + spareConnections,
    });
    onStop("PostgreSQL", () => catalog.close());
    dependsOn("PostgreSQL", postgresProbe(settings.postgresUrl));
    await migrateCatalog(catalog, { log, signal });

    const nuclei = new Nuclei(catalog, settings.token, settings.nucleusWaitMs);
    await catalog.watch("databases", () => nuclei.directoryChanged());
    await serve(routes({ catalog, nuclei, log, hyperExits, runsMax, uploadIdleMs }));
  },
});
