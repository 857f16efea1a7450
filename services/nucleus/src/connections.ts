import { type Catalog, type CatalogOptions, openCatalog } from "@inverta/catalog";
import { indexedAccessParameters } from "@inverta/store";
import type { NucleusSettings } from "./config.ts";

/** Separate pools, so that a read, a commit or a lease renewal never queues behind a long search or a flush. */
export interface Connections {
  reads: Catalog;
  searches: Catalog;
  /** Opened only when several clients search at once. */
  moreSearches: Catalog;
  appends: Catalog;
  flushes: Catalog;
  lease: Catalog;
}

export const readConnectionsMax = 4;

/** All connections carry the holder's name, by which a successor ends them. */
function optionsOf(holder: string, options: CatalogOptions): CatalogOptions {
  return {
    applicationName: holder,
    ...options,
    // A connection that is cut off in mid-flush must not keep the epoch locked for long.
    parameters: { idle_in_transaction_session_timeout: "60s", ...options.parameters },
  };
}

export function flushOptionsOf(holder: string): CatalogOptions {
  return optionsOf(holder, { connectionsMax: 2, parameters: indexedAccessParameters });
}

export function openConnections(
  { postgresUrl, appendTimeoutMs }: NucleusSettings,
  holder: string,
): Connections {
  const open = (options: CatalogOptions): Catalog => openCatalog(postgresUrl, optionsOf(holder, options));
  return {
    reads: open({ connectionsMax: readConnectionsMax, parameters: indexedAccessParameters }),
    searches: open({ connectionsMax: readConnectionsMax, parameters: indexedAccessParameters }),
    moreSearches: open({ connectionsMax: readConnectionsMax, parameters: indexedAccessParameters }),
    appends: open({ connectionsMax: 1, queryTimeoutMs: appendTimeoutMs }),
    flushes: openCatalog(postgresUrl, flushOptionsOf(holder)),
    lease: open({ connectionsMax: 2, queryTimeoutMs: appendTimeoutMs }),
  };
}
