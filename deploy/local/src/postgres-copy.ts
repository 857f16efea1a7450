// Copies every role and database of one cluster into another, with PostgreSQL's own client programs.
import { type ChildProcessWithoutNullStreams, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { text } from "node:stream/consumers";
import { pipeline } from "node:stream/promises";
import { foldersOnPath, installedPrograms } from "./installed-programs.ts";
import { PlatformError } from "./platform-error.ts";
import { debianFolders } from "./postgres-binaries.ts";

/** The folder of a pg_dumpall that can read this major version, and of its psql. */
export function findCopyPrograms(major: number, preferred: string[]): string {
  const folders = [...preferred, ...debianFolders(), ...foldersOnPath(process.env)];
  for (const found of installedPrograms("pg_dumpall", folders)) {
    if (found.major >= major && existsSync(join(dirname(found.path), "psql"))) return dirname(found.path);
  }
  throw new PlatformError(
    `cannot find pg_dumpall and psql of PostgreSQL ${major} or later; install its client programs`,
  );
}

export async function copyCluster(
  programs: string,
  fromUrl: string,
  toUrl: string,
  signal: AbortSignal,
): Promise<void> {
  const run = (program: string, args: string[], url: string): ChildProcessWithoutNullStreams => {
    const { hostname, port, username, password } = new URL(url);
    const env = {
      PGHOST: hostname,
      PGPORT: port,
      PGUSER: username,
      PGPASSWORD: password,
      PGDATABASE: "postgres",
    };
    return spawn(join(programs, program), args, { env, signal });
  };
  // The details of an error can quote record contents.
  const strict = ["--no-psqlrc", "--quiet", "--set=ON_ERROR_STOP=1", "--set=VERBOSITY=terse"];
  const [dump, load] = [run("pg_dumpall", [], fromUrl), run("psql", strict, toUrl)];
  load.stdout.resume();
  const ownRole = `\nCREATE ROLE ${new URL(toUrl).username};`;
  const outcomes = await Promise.allSettled([
    succeeded(load),
    succeeded(dump),
    pipeline(dump.stdout, (chunks) => withoutFirst(ownRole, chunks), load.stdin),
  ]);
  signal.throwIfAborted();
  for (const outcome of outcomes) if (outcome.status === "rejected") throw outcome.reason;

  // A dump has no statistics, and the planner would guess until autovacuum came round.
  const analyze = run("psql", [...strict, "--command=analyze"], toUrl);
  await succeeded(analyze);
}

/** The new cluster has its first role already. Roles come first in a dump, so little is held back. */
async function* withoutFirst(statement: string, chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  let head: Buffer | undefined = Buffer.alloc(0);
  for await (const chunk of chunks) {
    if (!head) {
      yield chunk;
      continue;
    }
    head = Buffer.concat([head, chunk]);
    const at: number = head.indexOf(statement);
    if (at < 0) continue;
    yield Buffer.concat([head.subarray(0, at), head.subarray(at + statement.length)]);
    head = undefined;
  }
  if (head) throw new PlatformError("the dump lacks the platform's role");
}

async function succeeded(child: ChildProcessWithoutNullStreams): Promise<void> {
  const [errors, [code]] = await Promise.all([text(child.stderr), once(child, "close")]);
  if (code !== 0) throw new PlatformError(errors.trim() || `${child.spawnfile} failed`);
}
