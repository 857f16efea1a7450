import { existsSync, linkSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { errorCode, PlatformError } from "./platform-error.ts";
import { identify, isAlive, type ProcessIdentity } from "./process-identity.ts";

// The lock is the highest-numbered run/lock-N, for as long as the process named in it lives. A stale lock is
// superseded, not removed: of two starts that both find it stale, only one can create the next number.

export function lockHolder(home: string): ProcessIdentity | undefined {
  return holderOf(home, Math.max(0, ...lockNumbers(home)));
}

/** Takes the home for this process, and returns the function that gives it up. */
export function lockHome(home: string): () => void {
  const claim = join(home, "run", `claim-${process.pid}`);
  writeFileSync(claim, JSON.stringify(identify(process.pid)));
  try {
    for (;;) {
      const last = Math.max(0, ...lockNumbers(home));
      const holder = holderOf(home, last);
      if (holder) {
        throw new PlatformError(
          `a platform is already running in ${home} (pid ${holder.pid}); stop it with "inverta down", or set INVERTA_HOME to another folder`,
        );
      }
      const lock = lockFile(home, last + 1);
      if (!linkIfAbsent(claim, lock)) continue;
      const others = lockNumbers(home).filter((number) => number !== last + 1);
      if (others.some((number) => number > last)) continue;
      for (const number of others) rmSync(lockFile(home, number), { force: true });
      return () => {
        if (existsSync(lock)) writeFileSync(lock, "");
      };
    }
  } finally {
    rmSync(claim);
  }
}

function lockFile(home: string, number: number): string {
  return join(home, "run", `lock-${number}`);
}

function lockNumbers(home: string): number[] {
  try {
    const names = readdirSync(join(home, "run")).filter((name) => /^lock-\d+$/.test(name));
    return names.map((name) => Number(name.slice("lock-".length)));
  } catch (error) {
    if (errorCode(error) === "ENOENT") return [];
    throw error;
  }
}

function holderOf(home: string, number: number): ProcessIdentity | undefined {
  try {
    const holder: ProcessIdentity = JSON.parse(readFileSync(lockFile(home, number), "utf8"));
    return isAlive(holder) ? holder : undefined;
  } catch {
    // Missing, given up, or cut short by a power failure.
    return undefined;
  }
}

function linkIfAbsent(file: string, link: string): boolean {
  try {
    linkSync(file, link);
    return true;
  } catch (error) {
    if (errorCode(error) === "EEXIST") return false;
    throw error;
  }
}
