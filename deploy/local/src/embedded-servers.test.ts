import { chmodSync, existsSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { createTestPostgres, startTestNats, temporaryFolder } from "@inverta/test/support";
import { connect } from "@nats-io/transport-node";
import postgres from "postgres";
import { expect, onTestFinished, test, vi } from "vitest";
import { Child } from "./child.ts";
import { packagedPostgresMajor } from "./packaged-postgres.ts";
import { freePort } from "./ports.ts";
import { preparePostgres } from "./postgres-server.ts";

async function query(url, text) {
  const sql = postgres(url, { max: 1 });
  try {
    return [...(await sql.unsafe(text))];
  } finally {
    await sql.end();
  }
}

test("PostgreSQL is durable, in UTF-8 with the C locale, and needs its password", async () => {
  const url = await createTestPostgres();
  expect(
    await query(
      url,
      `select current_setting('fsync') as fsync,
         pg_encoding_to_char(encoding) as encoding, datcollate from pg_database where datname = current_database()`,
    ),
  ).toMatchObject([{ fsync: "on", encoding: "UTF8", datcollate: "C" }]);

  const wrong = Object.assign(new URL(url), { password: "wrong" });
  await expect(query(wrong.href, "select 1")).rejects.toThrow(/password authentication failed/);
});

test.each(["", "packaged"])(
  "PostgreSQL %j keeps its data below a private folder with an awkward name, through a kill",
  async (programs) => {
    vi.stubEnv("INVERTA_POSTGRES_PROGRAMS", programs);
    onTestFinished(() => void vi.unstubAllEnvs());
    const parent = temporaryFolder();
    chmodSync(parent, 0o700);
    const folder = join(parent, "it's a $home");
    const server = await preparePostgres({ folder, port: await freePort(), password: "secret" });
    let child = new Child(server.launch());
    onTestFinished(() => child.stop());
    await child.ready;
    await query(server.url, "create table kept as select 7 as n");
    expect(await query(server.url, "show listen_addresses")).toEqual([{ listen_addresses: "127.0.0.1" }]);
    expect(JSON.stringify(server.launch())).not.toContain("secret");

    child.signal("SIGQUIT");
    await child.exited;
    child = new Child(server.launch());
    await child.ready;
    expect(await query(server.url, "select n from kept")).toEqual([{ n: 7 }]);
    expect(await query(server.url, "show max_connections")).toEqual([{ max_connections: "300" }]);
    if (programs)
      expect(readFileSync(join(folder, "data", "PG_VERSION"), "utf8")).toBe(`${packagedPostgresMajor}\n`);
    expect(existsSync(join(folder, "password"))).toBe(false);
    expect(statSync(parent).mode & 0o777).toBe(0o700);
  },
);

test("NATS has JetStream, needs its password, and comes back on the same port", async () => {
  const server = await startTestNats();
  await server.kill();
  await server.restart();
  const { host, username, password } = new URL(server.url);
  const connection = await connect({ servers: host, user: username, pass: password });
  expect(connection.info?.jetstream).toBe(true);
  await connection.close();
  await expect(connect({ servers: host })).rejects.toThrow(/authorization/i);
});
