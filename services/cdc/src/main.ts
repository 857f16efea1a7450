import { ExtractService } from "@inverta/api/cdc/v1/extract";
import { ExtractPositionService } from "@inverta/api/cdc/v1/extract_position";
import { SelectionService } from "@inverta/api/cdc/v1/selection";
import { SubscriptionService } from "@inverta/api/cdc/v1/subscription";
import { TargetService } from "@inverta/api/cdc/v1/target";
import { PlogService } from "@inverta/api/plog/v1/plog";
import { openCatalog, postgresProbe } from "@inverta/catalog";
import { becomeActive, connectTo, migrateCatalog, runService } from "@inverta/service";
import { prepareSpillFolder } from "@inverta/sort";
import { selectionService } from "./adasel/selection-service.ts";
import { settings } from "./config.ts";
import { extractService } from "./extract/extract-service.ts";
import { positionService } from "./extract/position-service.ts";
import { RunLimit } from "./extract/run-limit.ts";
import { addFollowerMetrics } from "./metrics.ts";
import { logFeed } from "./publish/log-feed.ts";
import { Publishers } from "./publish/publishers.ts";
import { admitReaders } from "./readers/index.ts";
import { subscriptionService } from "./subscription-service.ts";
import { startTargets } from "./targets/index.ts";
import { SealedUrls } from "./targets/sealed-url.ts";

await runService({
  name: "cdc",
  settings,
  async start(context) {
    const { settings, log, signal, nats, onStop, loop, serve, dependsOn } = context;
    await becomeActive(context, "cdc", settings.postgresUrl);
    const catalog = openCatalog(settings.postgresUrl, { applicationName: "inverta-cdc" });
    onStop("PostgreSQL", () => catalog.close());
    dependsOn("PostgreSQL", postgresProbe(settings.postgresUrl));
    dependsOn("NATS", () => nats.ping());
    await migrateCatalog(catalog, { log, signal });

    const admissions = admitReaders(context, catalog);
    const plog = connectTo(PlogService, settings.plogAddress, settings.token);
    const feed = logFeed(settings.plogAddress, settings.token);
    const publishers = new Publishers(
      { catalog, nats, feed, log, chunkRecordsMax: settings.chunkRecordsMax },
      { loop, onStop },
    );
    addFollowerMetrics("subscription", catalog, () => publishers.followers());
    await catalog.watch("subscriptions", () => publishers.subscriptionsChanged());
    await catalog.watch("readers", () => publishers.readersChanged());
    const targets = await startTargets(
      {
        catalog,
        plog,
        log,
        urls: new SealedUrls(settings.secretKey ?? settings.token),
        postgresUrl: settings.postgresUrl,
      },
      { loop, onStop },
    );
    await prepareSpillFolder(settings.workFolder);
    const sort = { spillFolder: settings.workFolder, memoryBytes: settings.sortMemoryBytes };
    const limit = new RunLimit(settings.extractsMax);
    await serve((router) =>
      router
        .service(TargetService, targets)
        .service(SubscriptionService, subscriptionService({ catalog, nats, plog, publishers, admissions }))
        .service(ExtractService, extractService({ catalog, plog, sort, limit }))
        .service(ExtractPositionService, positionService(catalog, plog))
        .service(SelectionService, selectionService({ catalog, plog, limit })),
    );
  },
});
