import { appendFileSync, existsSync, mkdirSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { totalmem } from "node:os";
import { join } from "node:path";
import type { Launch } from "./child.ts";
import { loopback } from "./ports.ts";
import { findPostgresAccount, type PostgresAccount, runToEnd } from "./postgres-account.ts";

export interface ServerOptions {
  /** Holds the server's data; created if missing. The caller makes sure that no other server uses it. */
  folder: string;
  port: number;
  password: string;
  /** The settings that choose its programs, if not this process's. */
  env?: NodeJS.ProcessEnv;
}

export interface EmbeddedServer {
  /** With credentials. */
  url: string;
  /** Called before each start. */
  launch(): Launch;
}

const role = "inverta";
const mebibyte = 2 ** 20;

/** Creates the cluster the first time. */
export async function preparePostgres({
  folder,
  port,
  password,
  env,
}: ServerOptions): Promise<EmbeddedServer> {
  mkdirSync(folder, { recursive: true, mode: 0o700 });
  const account = await findPostgresAccount(folder, env);
  if (!existsSync(join(folder, "data"))) await createCluster(account, folder, password);

  const settings = Object.entries(serverSettings(port)).flatMap(([name, value]) => [
    "-c",
    `${name}=${value}`,
  ]);
  return {
    url: `postgres://${role}:${password}@${loopback}:${port}/postgres`,
    launch() {
      // After a crash this names a pid that may be another program's by now, and PostgreSQL would not start.
      // Its shared memory check still keeps a second server off the data.
      rmSync(join(folder, "data", "postmaster.pid"), { force: true });
      return {
        ...account.command("postgres", ["-D", join(account.folder, "data"), ...settings]),
        name: "postgres",
        // The fast shutdown: SIGTERM would wait for every client to leave.
        stopSignal: "SIGINT",
        readyLine: /LOG: +database system is ready to accept connections/,
      };
    },
  };
}

/** The cluster gets its name only when it is whole, so an interrupted first start leaves nothing to repair. */
async function createCluster(account: PostgresAccount, folder: string, password: string): Promise<void> {
  const passwordFile = join(folder, "password");
  rmSync(join(folder, "data.new"), { recursive: true, force: true });
  writeFileSync(passwordFile, password, { mode: 0o600 });
  try {
    account.adopt(passwordFile);
    await runToEnd(
      account.command("initdb", [
        `--pgdata=${join(account.folder, "data.new")}`,
        `--pwfile=${join(account.folder, "password")}`,
        `--username=${role}`,
        "--auth=scram-sha-256",
        "--encoding=UTF8",
        "--locale=C",
      ]),
    );
  } finally {
    rmSync(passwordFile);
  }
  // In postgresql.conf the owner can change them.
  const lines = Object.entries(tuning()).map(([name, value]) => `${name} = ${value}\n`);
  appendFileSync(join(folder, "data.new", "postgresql.conf"), lines.join(""));
  renameSync(join(folder, "data.new"), join(folder, "data"));
}

function tuning(): Record<string, string | number> {
  const memoryBytes = Math.min(totalmem(), process.constrainedMemory() || Number.POSITIVE_INFINITY);
  const bufferMebibytes = Math.min(Math.max(Math.floor(memoryBytes / 16 / mebibyte), 128), 1024);
  return {
    max_connections: 300,
    shared_buffers: `${bufferMebibytes}MB`,
    work_mem: "16MB",
    maintenance_work_mem: "128MB",
    max_wal_size: "2GB",
    random_page_cost: 1.1,
    jit: "off",
  };
}

function serverSettings(port: number): Record<string, string | number> {
  return {
    port,
    listen_addresses: loopback,
    unix_socket_directories: "",
    fsync: "on",
    logging_collector: "off",
    // The form that `inverta logs` reads.
    log_timezone: "UTC",
    log_line_prefix: "%m [%p] ",
    // Failed statements, and the details of their errors, can quote record contents.
    log_min_error_statement: "panic",
    log_error_verbosity: "terse",
  };
}
