import type { Logger } from "./log.ts";
import { retry } from "./loop.ts";

/** Waits for PostgreSQL, and brings the schema up to date. A schema from a newer release ends the start. */
export async function migrateCatalog(
  catalog: { migrate(): Promise<void> },
  { log, signal }: { log: Logger; signal: AbortSignal },
): Promise<void> {
  const refusal = await retry({ name: "setting up the catalog", log, signal }, () =>
    catalog
      .migrate()
      .catch((error: Error) => (error.name === "NewerSchemaError" ? error : Promise.reject(error))),
  );
  if (refusal) throw refusal;
}
