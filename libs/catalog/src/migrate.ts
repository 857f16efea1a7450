import { fileURLToPath } from "node:url";
import { readMigrationFiles } from "drizzle-orm/migrator";
import { drizzle } from "drizzle-orm/postgres-js";
import { migrate as applyMigrations } from "drizzle-orm/postgres-js/migrator";
import type { Sql } from "postgres";

const migrations = {
  migrationsFolder: fileURLToPath(new URL("../migrations", import.meta.url)),
  migrationsSchema: "inverta_migrations",
  migrationsTable: "applied",
};

export class NewerSchemaError extends Error {
  override readonly name = "NewerSchemaError";
}

/** Brings the schema up to date. `sql` must be a single connection: its lock makes services take turns. */
export async function migrate(sql: Sql): Promise<void> {
  await sql`select pg_advisory_lock(hashtext('inverta migrations'))`;
  await applyMigrations(drizzle(sql), migrations);
  const known = readMigrationFiles(migrations).length;
  const [row] = await sql<{ applied: number }[]>`
    select count(*)::integer as applied from inverta_migrations.applied`;
  if (row && row.applied > known) {
    throw new NewerSchemaError(
      `PostgreSQL holds schema version ${row.applied}, written by a newer Inverta; this one knows up to ${known}`,
    );
  }
}
