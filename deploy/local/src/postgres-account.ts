import { execFileSync } from "node:child_process";
import { existsSync, lchownSync, readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { type Command, spawnCommand } from "./child.ts";
import { errorMessage, PlatformError } from "./platform-error.ts";
import { postgresInstallations } from "./postgres-binaries.ts";

/** A way to run PostgreSQL's programs on one folder. */
export interface PostgresAccount {
  /** The folder as the programs must name it. */
  folder: string;
  command(program: string, args: string[]): Command;
  /** Gives a file that this process made to the account. */
  adopt(path: string): void;
}

// Nothing else is inherited: PG* variables and locales would change what the programs do.
const env = { PATH: process.env.PATH, LC_ALL: "C", TZ: "UTC" };

/** PostgreSQL refuses to run as root. Tries each way round that, and returns the first that works. */
export async function findPostgresAccount(folder: string, settings = process.env): Promise<PostgresAccount> {
  const ways = process.getuid?.() === 0 ? [asNobody, inUserNamespace] : [asThisUser];
  const reasons = new Set<string>();
  for (const way of ways) {
    for (const bin of postgresInstallations(join(folder, "data"), settings)) {
      try {
        const account = way(bin, folder);
        // Unlike postgres, initdb resolves its own path and finds its sibling, as a real start does.
        await runToEnd(account.command("initdb", ["--show", "--pgdata", account.folder]));
        adoptTree(account, folder);
        return account;
      } catch (error) {
        reasons.add(errorMessage(error));
      }
    }
  }
  const advice = ways.length > 1 ? "Run as an ordinary user, or set" : "Set";
  throw new PlatformError(
    `cannot run the embedded PostgreSQL (${[...reasons].join("; ")}). ${advice} INVERTA_POSTGRES_URL to a server of your own`,
  );
}

function asThisUser(bin: string, folder: string): PostgresAccount {
  return { folder, command: (program, args) => ({ file: join(bin, program), args, env }), adopt: () => {} };
}

/**
 * The folder may lie below one that only root can enter. So root opens it, and PostgreSQL reaches it through
 * the inherited descriptor, which gives it that folder and nothing above.
 */
function asNobody(bin: string, folder: string): PostgresAccount {
  const id = (option: string): number => Number(execFileSync("id", [option, "nobody"], { stdio: "pipe" }));
  const user = { uid: id("-u"), gid: id("-g") };
  return {
    folder: existsSync("/proc/self/fd") ? "/proc/self/fd/3" : folder,
    command: (program, args) => ({ file: join(bin, program), args, env, user, inheritedFolder: folder }),
    adopt: (path) => lchownSync(path, user.uid, user.gid),
  };
}

/** For containers whose root cannot become another user: keep the identity, but lose its name and powers. */
function inUserNamespace(bin: string, folder: string): PostgresAccount {
  const unshare = ["--user", "--map-user=65534", "--map-group=65534"];
  return {
    folder,
    command: (program, args) => ({ file: "unshare", args: [...unshare, join(bin, program), ...args], env }),
    adopt: (path) => lchownSync(path, 0, 0),
  };
}

/** A home that was copied or restored has lost its owners. */
function adoptTree(account: PostgresAccount, folder: string): void {
  account.adopt(folder);
  const { uid } = statSync(folder);
  if (readdirSync(folder).every((name) => statSync(join(folder, name)).uid === uid)) return;
  for (const path of readdirSync(folder, { recursive: true, encoding: "utf8" }).reverse()) {
    account.adopt(join(folder, path));
  }
}

export function runToEnd(command: Command): Promise<void> {
  return new Promise((resolve, reject) => {
    const child = spawnCommand(command);
    let errors = "";
    child.stdout?.resume();
    child.stderr?.on("data", (chunk) => {
      errors += chunk;
    });
    child.once("error", reject);
    child.once("close", (code) => {
      if (code === 0) resolve();
      else reject(new PlatformError(errors.trim() || `${command.file} failed`));
    });
  });
}
