import { openCatalog } from "./catalog.ts";

/** A check that PostgreSQL answers. It has its own connection, so that a busy pool does not look like an outage. */
export function postgresProbe(url: string): () => Promise<unknown> {
  const { sql } = openCatalog(url, { applicationName: "inverta-readiness", connectionsMax: 1 });
  return async () => await sql`select 1`;
}
