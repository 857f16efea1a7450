import { readFileSync } from "node:fs";
import { homedir } from "node:os";
import { join, resolve } from "node:path";

/** The little that applications need of what the supervisor keeps in its home. */
interface PlatformState {
  supervisor?: { pid: number };
  endpoints?: { grpc: string; nats: string };
  services?: { name: string; address: string }[];
}

function defaultHome(): string {
  return process.env.INVERTA_HOME || join(homedir(), ".inverta");
}

/** Where the local platform takes direct calls. Like the next two, it throws if none runs. */
export function localAddress(home = defaultHome()): string {
  return runningPlatform(home).endpoints.grpc;
}

export function localNatsUrl(home = defaultHome()): string {
  return runningPlatform(home).endpoints.nats;
}

export function localCdc(home = defaultHome()): { address: string; token: string } {
  const cdc = runningPlatform(home).services.find(({ name }) => name === "cdc");
  if (!cdc) throw new Error("the local platform has not started cdc");
  return { address: cdc.address, token: readFileSync(join(home, "secrets", "token"), "utf8").trim() };
}

function runningPlatform(home: string): Required<Omit<PlatformState, "supervisor">> {
  const { supervisor, endpoints, services = [] } = readState(join(home, "run", "platform.json"));
  // A killed supervisor leaves its file behind, and another platform may have its ports by now.
  if (endpoints && supervisor && isRunning(supervisor.pid)) return { endpoints, services };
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
