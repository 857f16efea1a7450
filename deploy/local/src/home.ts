import { mkdirSync } from "node:fs";
import { homedir } from "node:os";
import { join, resolve } from "node:path";
import { errorMessage, PlatformError } from "./platform-error.ts";

/** The folder that holds one local platform. */
export function homeFolder(): string {
  return resolve(process.env.INVERTA_HOME || join(homedir(), ".inverta"));
}

export function tokenFile(home: string): string {
  return join(home, "secrets", "token");
}

/** A home that exists keeps its permissions, so each folder in it is private by itself. */
export function createHome(home: string): void {
  try {
    for (const name of ["run", "secrets", "logs", "archive", "work"]) {
      mkdirSync(join(home, name), { recursive: true, mode: 0o700 });
    }
  } catch (error) {
    throw new PlatformError(`cannot use ${home} as INVERTA_HOME: ${errorMessage(error)}`);
  }
}
