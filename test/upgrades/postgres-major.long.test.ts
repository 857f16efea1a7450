import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { debianPrograms } from "../deploy/debian-postgres.ts";
import { startPlatform, temporaryFolder } from "../support/index.ts";
import { connectPostgres } from "../support/postgres.ts";
import { call, run } from "./data-set.ts";

vi.setConfig({ testTimeout: 180_000 });

const major = Number(debianPrograms?.match(/\d+/));

test.skipIf(!(major < 18))("a home moves from the system's PostgreSQL to the packaged one", async () => {
  const platform = await startPlatform({ INVERTA_POSTGRES_PROGRAMS: debianPrograms });
  const fdt = join(temporaryFolder(), "parts.fdt");
  writeFileSync(fdt, "1,AA,4,A,DE,UQ\n");
  await run(platform, `file define --file 11 --name PARTS --fdt ${fdt}`);
  const store = (rb) => call(platform, [{ cmd: "N1", file: 11, fb: "AA.", rb }, { cmd: "ET" }]);
  await store("BOLT");
  await connectPostgres(platform.endpoints.postgres)`create table own as select 'kept' as note`;
  const upgrade = (to) => platform.inverta(["upgrade-postgres", "--to", to]);
  expect(await upgrade("packaged")).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("already running"),
  });
  await platform.stop();

  expect(await upgrade(debianPrograms)).toMatchObject({
    code: 1,
    stderr: expect.stringContaining(`at ${major} already`),
  });
  expect(readdirSync(platform.home).filter((name) => name.startsWith("postgres"))).toEqual(["postgres"]);
  expect(await upgrade("packaged")).toMatchObject({
    code: 0,
    stdout: expect.stringContaining(`${major} to 18`),
  });
  expect(readFileSync(join(platform.home, "postgres", "data", "PG_VERSION"), "utf8")).toBe("18\n");
  expect(existsSync(join(platform.home, `postgres-${major}`, "data"))).toBe(true);

  const env = { INVERTA_POSTGRES_PROGRAMS: undefined };
  expect(await platform.inverta(["up", "--detach", "--ports", "auto"], { env })).toMatchObject({ code: 0 });
  await store("WIRE");
  const [records] = await Promise.all(
    ["unload --file 11", "verify", "log verify"].map((line) => run(platform, line)),
  );
  expect(records).toBe('{"ISN":1,"AA":"BOLT"}\n{"ISN":2,"AA":"WIRE"}\n');
  expect(await connectPostgres(platform.status().endpoints.postgres)`table own`).toEqual([{ note: "kept" }]);
});
