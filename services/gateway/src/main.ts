import { ClientService } from "@inverta/api/gateway/v1/client";
import { GatewayService } from "@inverta/api/gateway/v1/gateway";
import { PartitionService } from "@inverta/api/gateway/v1/partition";
import { TransactionService } from "@inverta/api/gateway/v1/transaction";
import { TranslationService } from "@inverta/api/gateway/v1/translation";
import { advertised, startCallServer } from "@inverta/call-server";
import { openCatalog, postgresProbe } from "@inverta/catalog";
import { migrateCatalog, retry, runService } from "@inverta/service";
import { announce } from "./announcing.ts";
import { callBackend } from "./calls/call-backend.ts";
import { lookups } from "./calls/lookups.ts";
import { settings as declared } from "./config.ts";
import { listenerService } from "./listeners/listener-service.ts";
import { Listeners } from "./listeners/listeners.ts";
import { clientService } from "./management/client-service.ts";
import { partitionService } from "./management/partition-service.ts";
import { translationService } from "./management/translation-service.ts";
import { Nuclei } from "./nuclei/nuclei.ts";
import { Layouts } from "./partitions/layouts.ts";
import { Routes } from "./routing/routes.ts";
import { Users } from "./sessions/users.ts";
import { startCoordinator } from "./transactions/coordinator.ts";
import { transactionService } from "./transactions/transaction-service.ts";

/** A call waits no longer for the directory before it goes by what was last known. */
const QUERY_MS_MAX = 2000;

await runService({
  name: "gateway",
  settings: declared,
  async start(context) {
    const { settings, log, signal, onStop, loop, serve, dependsOn, setReady } = context;
    const catalog = openCatalog(settings.postgresUrl, {
      applicationName: "inverta-gateway",
      connectionsMax: 4,
      queryTimeoutMs: QUERY_MS_MAX,
    });
    onStop("PostgreSQL", () => catalog.close());
    dependsOn("PostgreSQL", postgresProbe(settings.postgresUrl));
    await migrateCatalog(catalog, { log, signal });

    const routes = new Routes(catalog);
    await retry({ name: "reading the routing", log, signal }, () => routes.load());
    loop("routing", (signal) => routes.follow(signal));
    const nuclei = new Nuclei(catalog, routes, settings.token);
    onStop("streams", () => nuclei.close());
    const layouts = new Layouts((target) => nuclei.describe(target));
    const coordinator = await startCoordinator(context, routes, nuclei);
    const users = new Users(settings, { nuclei, routes, layouts, coordinator });

    const listeners = new Listeners(context, catalog, (principal) => {
      const user = users.add(principal, "ADATCP");
      return { link: user, end: () => user.end() };
    });
    onStop("ADATCP", () => listeners.close());
    const adatcpAddress = await listeners.start();
    loop("listeners", (signal) => listeners.follow(signal));
    const callAddress = await startCallServer(
      context,
      callBackend(context, users),
      lookups(routes, nuclei, layouts),
    );
    const { token, advertisedHost } = settings;
    const managementAddress: string = await serve((router) => {
      router.service(GatewayService, listenerService(catalog, listeners));
      router.service(TransactionService, transactionService(coordinator));
      router.service(PartitionService, partitionService(routes, nuclei));
      router.service(TranslationService, translationService(catalog, routes));
      router.service(
        ClientService,
        clientService({
          catalog,
          routes,
          users,
          token,
          serverName: settings.peerHost && advertisedHost,
          address: () => addresses.managementAddress,
        }),
      );
    });
    const addresses = {
      callAddress: advertised(callAddress, advertisedHost),
      managementAddress: advertised(managementAddress, settings.peerHost ?? advertisedHost),
    };
    await announce(context, catalog, addresses);
    setReady(true, { adatcpAddress, callAddress });
  },
});
