import type { Catalog } from "@inverta/catalog";
import type { CommonSettings } from "../common-settings.ts";
import type { Lifecycle } from "../lifecycle.ts";
import type { Logger } from "../log.ts";
import { retry, settlesWithin, supervise } from "../loop.ts";
import { Gate } from "./gate.ts";

const QUERY_MS_MAX = 10_000;
const CLOSE_MS_MAX = 200;

/** The gate has a connection of its own, so that neither a token's check nor the audit waits behind other work. */
export async function startGate(
  service: string,
  settings: CommonSettings & { postgresUrl?: string | undefined; database?: number },
  { log, lifecycle }: { log: Logger; lifecycle: Lifecycle },
): Promise<Gate> {
  const { token: platformToken, anonymousRole, postgresUrl, database } = settings;
  let catalog: Catalog | undefined;
  if (postgresUrl) {
    const { openCatalog } = await import("@inverta/catalog");
    const applicationName = `inverta-access-${service}`;
    catalog = openCatalog(postgresUrl, { applicationName, connectionsMax: 1, queryTimeoutMs: QUERY_MS_MAX });
  }
  const [source, trail] = [catalog?.access, catalog?.access.audit];
  const guardedFiles = source && service !== "nucleus" ? () => source.guardedFiles() : undefined;
  const gate = new Gate({
    guardedFiles,
    service,
    database,
    platformToken,
    anonymousRole,
    source,
    trail,
    log,
  });

  const { signal } = lifecycle;
  void supervise({ name: "tokens", log, signal }, () => gate.identities.follow(signal));
  void supervise({ name: "audit trail", log, signal }, () => gate.auditor.run(signal));
  const listen = async (): Promise<unknown> => catalog?.watch("access", () => void gate.identities.refresh());
  // The service's own start reports a PostgreSQL that is away.
  retry({ name: "watching tokens", log: log.child({}, { level: "error" }), signal }, listen).catch(() => {});
  lifecycle.onStop("audit trail", async () => {
    await gate.auditor.close();
    if (catalog) await settlesWithin(CLOSE_MS_MAX, catalog.close());
  });
  return gate;
}
