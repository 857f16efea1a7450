import { readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { tokenFile } from "./home.ts";
import { lockHolder } from "./home-lock.ts";
import { errorCode, PlatformError } from "./platform-error.ts";
import type { TlsFiles } from "./platform-tls.ts";
import { isAlive, type ProcessIdentity } from "./process-identity.ts";

export interface Endpoints {
  /** host:port for direct calls to database 1. */
  grpc: string;
  nats: string;
  postgres: string;
  /** host:port for ADATCP to database 1. */
  adatcp: string;
  /** A link that signs in with the platform's token. */
  console: string;
}

export interface ServiceDescription {
  name: string;
  db?: number;
  /** host:port of its management APIs, or of the server. */
  address: string;
  /** host:port for the direct calls of a nucleus or the gateway. */
  callAddress?: string;
}

export type ServiceState = "starting" | "ready" | "unready" | "ended" | "restarting" | "stopping" | "stopped";

export interface ServiceRecord extends ServiceDescription {
  state: ServiceState;
  restarts: number;
  process: ProcessIdentity | undefined;
  stopSignal: NodeJS.Signals | undefined;
}

/** What the supervisor keeps in the home, for commands and for its successor. */
export interface PlatformState {
  supervisor: ProcessIdentity | undefined;
  /** Set once PostgreSQL and NATS answer. */
  endpoints: Endpoints | undefined;
  tls?: TlsFiles | undefined;
  services: ServiceRecord[];
}

export interface PlatformStatus {
  home: string;
  /** The supervisor's. */
  pid: number;
  tokenFile: string;
  /** Present if the services use TLS. */
  tls?: TlsFiles | undefined;
  endpoints: Endpoints;
  services: (ServiceDescription & { pid: number | null; state: ServiceState; restarts: number })[];
}

function stateFile(home: string): string {
  return join(home, "run", "platform.json");
}

export function writeState(home: string, state: PlatformState): void {
  const file = stateFile(home);
  writeFileSync(`${file}.new`, JSON.stringify(state, undefined, 2), { mode: 0o600 });
  renameSync(`${file}.new`, file);
}

export function removeState(home: string): void {
  rmSync(stateFile(home), { force: true });
}

export function readState(home: string): PlatformState | undefined {
  try {
    return JSON.parse(readFileSync(stateFile(home), "utf8"));
  } catch (error) {
    // Only a power failure cuts the file short, and no process outlives that.
    if (error instanceof SyntaxError || errorCode(error) === "ENOENT") return undefined;
    throw error;
  }
}

/** The state of a running platform, checked against the processes that are really there. */
export function readStatus(home: string): PlatformStatus {
  const state = readState(home);
  if (!state?.endpoints || !isAlive(state.supervisor)) {
    throw new PlatformError(
      lockHolder(home)
        ? `the platform in ${home} is still starting`
        : `no platform is running in ${home}; start one with "inverta up", or set INVERTA_HOME`,
    );
  }
  return {
    home,
    pid: state.supervisor.pid,
    tokenFile: tokenFile(home),
    tls: state.tls,
    endpoints: state.endpoints,
    services: state.services.map(({ process, stopSignal: _, ...service }) =>
      isAlive(process)
        ? { ...service, pid: process.pid }
        : { ...service, pid: null, state: service.state.startsWith("stop") ? "stopped" : "restarting" },
    ),
  };
}
