import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { freePort, generateSecret, preparePostgres } from "@inverta/local";
import { temporaryFolder, track } from "../support/resources.ts";
import { TestProcess } from "../support/test-process.ts";

const root = "/usr/lib/postgresql";

/** The bin folder of the oldest server from the system's packages: 15 on Debian 12. */
export const debianPrograms: string | undefined = (existsSync(root) ? readdirSync(root) : [])
  .filter((major) => Number(major) >= 15)
  .sort()
  .map((major) => join(root, major, "bin"))
  .find((bin) => existsSync(join(bin, "postgres")));

if (!debianPrograms && process.env.INVERTA_TEST_REQUIRE_TOOLS)
  throw new Error(`there is no server in ${root}`);

/** Returns the URL of its superuser. */
export async function startDebianPostgres(): Promise<string> {
  const { url, launch } = await preparePostgres({
    folder: temporaryFolder(),
    port: await freePort(),
    password: generateSecret(),
    env: { INVERTA_POSTGRES_PROGRAMS: debianPrograms },
  });
  await track(new TestProcess(launch)).restart();
  return url;
}
