import { ExtractService } from "@inverta/api/cdc/v1/extract";
import { SubscriptionService } from "@inverta/api/cdc/v1/subscription";
import { TargetService } from "@inverta/api/cdc/v1/target";
import { PlogService } from "@inverta/api/plog/v1/plog";
import { openCatalog } from "@inverta/catalog";
import { connectTo, migrateCatalog, runService } from "@inverta/service";
import { settings } from "./config.ts";
import { extractService } from "./extract-service.ts";
import { Publishers } from "./publish/publishers.ts";
import { subscriptionService } from "./subscription-service.ts";
import { startTargets } from "./targets/index.ts";

await runService({
  name: "cdc",
  settings,
  async start({ settings, log, signal, nats, onStop, loop, serve }) {
    const catalog = openCatalog(settings.postgresUrl, { applicationName: "inverta-cdc" });
    onStop("PostgreSQL", () => catalog.close());
    await migrateCatalog(catalog, { log, signal });

    const plog = connectTo(PlogService, settings.plogAddress, settings.token);
    const publishers = new Publishers({ catalog, nats, plog, log }, { loop, onStop });
    await catalog.watch("subscriptions", () => publishers.subscriptionsChanged());
    const targets = await startTargets(
      { catalog, plog, log, postgresUrl: settings.postgresUrl },
      { loop, onStop },
    );
    await serve((router) =>
      router
        .service(TargetService, targets)
        .service(SubscriptionService, subscriptionService({ catalog, nats, publishers }))
        .service(ExtractService, extractService(catalog, plog)),
    );
  },
});
