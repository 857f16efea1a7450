import { GatewayService } from "@inverta/api/gateway/v1/gateway";
import { openCatalog, postgresProbe } from "@inverta/catalog";
import { migrateCatalog, runService } from "@inverta/service";
import { settings as declared } from "./config.ts";
import { listenerService } from "./listeners/listener-service.ts";
import { Listeners } from "./listeners/listeners.ts";
import { Nuclei } from "./nuclei/nuclei.ts";

/** A call waits no longer for the directory before it goes by what was last known. */
const QUERY_MS_MAX = 2000;

await runService({
  name: "gateway",
  settings: declared,
  async start(context) {
    const { settings, log, signal, onStop, loop, serve, dependsOn, setReady } = context;
    const catalog = openCatalog(settings.postgresUrl, {
      applicationName: "inverta-gateway",
      connectionsMax: 2,
      queryTimeoutMs: QUERY_MS_MAX,
    });
    onStop("PostgreSQL", () => catalog.close());
    dependsOn("PostgreSQL", postgresProbe(settings.postgresUrl));
    await migrateCatalog(catalog, { log, signal });

    const nuclei = new Nuclei(catalog, settings.token);
    onStop("streams", () => nuclei.close());
    const listeners = new Listeners(context, catalog, (principal) => nuclei.newUser(principal));
    onStop("ADATCP", () => listeners.close());
    const adatcpAddress = await listeners.start();
    loop("listeners", (signal) => listeners.follow(signal));
    await serve((router) => router.service(GatewayService, listenerService(catalog, listeners)));
    setReady(true, { adatcpAddress });
  },
});
