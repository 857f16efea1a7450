import { spawn } from "node:child_process";
import { closeSync, openSync } from "node:fs";
import { join } from "node:path";
import { compileCacheFolder } from "../../../bin/packages.js";
import { createHome } from "./home.ts";
import { PlatformError } from "./platform-error.ts";
import { tlsEnvironment } from "./platform-tls.ts";
import { nodeArguments } from "./service-launch.ts";
import type { SupervisorOptions } from "./supervisor.ts";

export interface StartOutcome {
  failure?: string;
}

/** Starts a platform that outlives this process, and resolves when all of it is ready. */
export async function startDetached({ home, ports, signal }: SupervisorOptions): Promise<void> {
  signal?.throwIfAborted();
  createHome(home);
  const logFile = join(home, "logs", "supervisor.log");
  const log = openSync(logFile, "a", 0o600);
  const supervisor = spawn(process.execPath, [...nodeArguments("supervisor"), ports], {
    cwd: home,
    detached: true,
    env: { ...process.env, ...tlsEnvironment(), INVERTA_HOME: home, NODE_COMPILE_CACHE: compileCacheFolder },
    stdio: ["ignore", log, log, "ipc"],
  });
  closeSync(log);

  const abandon = (): void => void supervisor.kill();
  signal?.addEventListener("abort", abandon);
  const { failure } = await new Promise<StartOutcome>((resolve, reject) => {
    supervisor.once("message", resolve);
    supervisor.once("error", reject);
    supervisor.once("disconnect", () =>
      resolve({ failure: `the supervisor ended while starting; see ${logFile}` }),
    );
  });
  signal?.removeEventListener("abort", abandon);
  if (supervisor.connected) supervisor.disconnect();
  supervisor.unref();
  if (failure !== undefined) throw new PlatformError(failure);
}
