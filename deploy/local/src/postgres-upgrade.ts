import { existsSync, readFileSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { Child } from "./child.ts";
import { lockHome } from "./home-lock.ts";
import { PlatformError } from "./platform-error.ts";
import { freePort } from "./ports.ts";
import { copyCluster, findCopyPrograms } from "./postgres-copy.ts";
import { preparePostgres } from "./postgres-server.ts";
import { readSecret } from "./secrets.ts";
import { endOrphans } from "./stop-platform.ts";

export interface PostgresUpgrade {
  from: number;
  to: number;
  oldFolder: string;
}

/**
 * Copies a stopped platform's cluster into a new one under other programs. The new one takes its place only
 * when it is whole, so a failure leaves the home as it was.
 */
export async function upgradePostgres(
  home: string,
  programs: string,
  signal: AbortSignal,
): Promise<PostgresUpgrade> {
  const [folder, newFolder] = [join(home, "postgres"), join(home, "postgres.new")];
  if (!existsSync(join(folder, "data"))) throw new PlatformError(`${home} has no PostgreSQL of its own`);
  const from = majorIn(folder);
  const oldFolder = join(home, `postgres-${from}`);
  if (existsSync(oldFolder)) throw new PlatformError(`${oldFolder} is in the way; move or delete it`);
  const copyPrograms = findCopyPrograms(from, [programs, process.env.INVERTA_POSTGRES_PROGRAMS ?? programs]);
  const password = readSecret(join(home, "secrets", "postgres-password"));

  const unlock = lockHome(home);
  try {
    await endOrphans(home);
    rmSync(newFolder, { recursive: true, force: true });
    const env = { ...process.env, INVERTA_POSTGRES_PROGRAMS: programs };
    const target = await preparePostgres({ folder: newFolder, port: await freePort(), password, env });
    const to = majorIn(newFolder);
    if (to <= from)
      throw new PlatformError(`--to leads to PostgreSQL ${to}, and the data is at ${from} already`);
    const source = await preparePostgres({ folder, port: await freePort(), password });
    const servers = [source, target].map((server) => new Child(server.launch()));
    try {
      await Promise.all(servers.map(({ ready }) => ready));
      await copyCluster(copyPrograms, source.url, target.url, signal);
    } finally {
      await Promise.all(servers.map((server) => server.stop()));
    }
    renameSync(folder, oldFolder);
    renameSync(newFolder, folder);
    return { from, to, oldFolder };
  } finally {
    if (existsSync(folder)) rmSync(newFolder, { recursive: true, force: true });
    unlock();
  }
}

function majorIn(folder: string): number {
  return Number(readFileSync(join(folder, "data", "PG_VERSION"), "utf8"));
}
