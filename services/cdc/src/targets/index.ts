import type { ServiceImpl } from "@connectrpc/connect";
import type { TargetService } from "@inverta/api/cdc/v1/target";
import { openCatalog } from "@inverta/catalog";
import type { ServiceContext } from "@inverta/service";
import { addFollowerMetrics } from "../metrics.ts";
import { Adapters } from "./adapters.ts";
import type { Source } from "./source.ts";
import { targetService } from "./target-service.ts";

/** Starts keeping the catalog's targets in step, and returns the service that manages them. */
export async function startTargets(
  { postgresUrl, ...given }: Omit<Source, "openCatalog"> & { postgresUrl: string },
  context: Pick<ServiceContext, "loop" | "onStop">,
): Promise<ServiceImpl<typeof TargetService>> {
  const source: Source = {
    ...given,
    openCatalog: () => openCatalog(postgresUrl, { applicationName: "inverta-cdc-target", connectionsMax: 1 }),
  };
  const adapters = new Adapters(source, context);
  addFollowerMetrics("target", source.catalog, async () =>
    (await source.catalog.targets.list()).map((target) => {
      const adapter = adapters.find(target);
      return {
        ...target,
        position: (adapter?.status ?? target).position,
        isFailing: Boolean(adapter?.problem),
      };
    }),
  );
  for (const topic of ["targets", "readers", "databases"] as const)
    await source.catalog.watch(topic, () => adapters.catalogChanged());
  return targetService(source, adapters);
}
