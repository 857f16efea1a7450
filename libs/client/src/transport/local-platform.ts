import { readFileSync } from "node:fs";
import { homedir } from "node:os";
import { join, resolve } from "node:path";

/** Absolute paths, and the name in the services' certificates. */
export type TlsFiles = Partial<Record<"ca" | "cert" | "key" | "servername", string | undefined>>;

/** The little that applications need of what the supervisor keeps in its home. */
interface PlatformState {
  supervisor?: { pid: number };
  endpoints?: { grpc: string; nats: string };
  services?: { name: string; address: string; callAddress?: string }[];
  tls?: TlsFiles;
}

export interface LocalPlatform extends Required<Pick<PlatformState, "endpoints" | "services">> {
  tls: TlsFiles | undefined;
  token(): string;
}

function defaultHome(): string {
  return process.env.INVERTA_HOME || join(homedir(), ".inverta");
}

/** Throws if none runs. */
export function localPlatform(home = defaultHome()): LocalPlatform {
  const { supervisor, endpoints, services = [], tls } = readState(join(home, "run", "platform.json"));
  const token = (): string => readFileSync(join(home, "secrets", "token"), "utf8").trim();
  // A killed supervisor leaves its file behind, and another platform may have its ports by now.
  if (endpoints && supervisor && isRunning(supervisor.pid)) return { endpoints, services, tls, token };
  throw new Error(
    `no platform is running in ${resolve(home)}; start one with "inverta up", set INVERTA_HOME, or give an address`,
  );
}

/** The local platform, if one runs, this program can read its folder, and the address is one of its own. */
export function localPlatformAt(address: string, home: string | undefined): LocalPlatform | undefined {
  try {
    const platform = localPlatform(home);
    return platform.services.some((each) => [each.address, each.callAddress].includes(address))
      ? platform
      : undefined;
  } catch {
    return undefined;
  }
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
