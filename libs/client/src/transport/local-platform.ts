import { readFileSync } from "node:fs";
import { homedir } from "node:os";
import { join, resolve } from "node:path";

/** The little that applications need of what the supervisor keeps in its home. */
interface PlatformState {
  supervisor?: { pid: number };
  endpoints?: { grpc: string };
}

/** Where the local platform takes direct calls. Throws if none runs. */
export function localAddress(home = process.env.INVERTA_HOME || join(homedir(), ".inverta")): string {
  const { supervisor, endpoints } = readState(join(home, "run", "platform.json"));
  // A killed supervisor leaves its file behind, and another platform may have its ports by now.
  if (endpoints && supervisor && isRunning(supervisor.pid)) return endpoints.grpc;
  throw new Error(
    `no platform is running in ${resolve(home)}; start one with "inverta up", set INVERTA_HOME, or give an address`,
  );
}

function readState(path: string): PlatformState {
  try {
    return JSON.parse(readFileSync(path, "utf8"));
  } catch (error) {
    if (error instanceof SyntaxError || (error as NodeJS.ErrnoException).code === "ENOENT") return {};
    throw error;
  }
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === "EPERM";
  }
}
