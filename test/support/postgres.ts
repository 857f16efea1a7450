import { randomBytes } from "node:crypto";
import postgres, { type Sql } from "postgres";
import { sharedPostgresUrl } from "./postgres-backend.ts";
import { track } from "./resources.ts";

/** The URL of a new, empty PostgreSQL database, which lasts until the end of the run. */
export async function createTestPostgres(): Promise<string> {
  const url = new URL(await serverUrl());
  const name = `test_${randomBytes(8).toString("hex")}`;
  const sql = postgres(url.href, { max: 1 });
  try {
    await sql`create database ${sql(name)}`;
  } finally {
    await sql.end();
  }
  url.pathname = name;
  return url.href;
}

/** A pool that closes after the test file. */
export function connectPostgres(url: string): Sql {
  const sql = postgres(url, { onnotice: () => {}, connection: { TimeZone: "UTC" } });
  track({ stop: () => sql.end({ timeout: 0 }) });
  return sql;
}

/** Under vitest the main process owns the server; any other program starts its own. */
async function serverUrl(): Promise<string> {
  const broker = process.env.INVERTA_TEST_BROKER;
  if (!broker) return sharedPostgresUrl();
  const response = await fetch(broker);
  const text = await response.text();
  if (!response.ok) throw new Error(`PostgreSQL did not start: ${text}`);
  return text;
}
