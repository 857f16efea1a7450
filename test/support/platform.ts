import { type ChildProcessWithoutNullStreams, spawn } from "node:child_process";
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import {
  type Endpoints,
  type PlatformStatus,
  readSecret,
  readStatus,
  runIfAbandoned,
  type ServiceName,
  stopPlatform,
} from "@inverta/local";
import { temporaryFolder, track } from "./resources.ts";
import { testToken } from "./test-token.ts";

export interface RunOptions {
  /** Standard input, which then ends. */
  input?: string | Uint8Array;
  env?: NodeJS.ProcessEnv;
  cwd?: string;
}

export interface RunResult {
  /** Null if a signal ended the command. */
  code: number | null;
  stdout: string;
  stderr: string;
}

export interface RunningCommand {
  process: ChildProcessWithoutNullStreams;
  /** Grows while the command runs. */
  output: { stdout: string; stderr: string };
  result: Promise<RunResult>;
}

/** A temporary INVERTA_HOME, and the `inverta` command pointed at it. */
export interface TestHome {
  home: string;
  /** Runs a command to its end. A failure is a result, not a rejection. */
  inverta(args: string[], options?: RunOptions): Promise<RunResult>;
  /** Starts a command and leaves its input open. */
  spawn(args: string[], options?: RunOptions): RunningCommand;
  status(): PlatformStatus;
  /** The entry in `status()` of a service or server; `db` picks the nucleus. */
  service(name: ServiceName | "postgres" | "nats", db?: number): PlatformStatus["services"][number];
  stop(): Promise<void>;
}

export interface TestPlatform extends TestHome {
  endpoints: Endpoints;
  token: string;
}

const launcher = resolve(import.meta.dirname, "../../bin/inverta.js");
const shownLogLines = 15;

/** A whole platform on free ports, which stops after the test file. `env` reaches every service. */
export async function startPlatform(env: NodeJS.ProcessEnv = {}): Promise<TestPlatform> {
  const home = createTestHome(env);
  mkdirSync(join(home.home, "secrets"), { mode: 0o700 });
  writeFileSync(join(home.home, "secrets", "token"), testToken, { mode: 0o600 });
  const { code, stderr } = await home.inverta(["up", "--detach", "--ports", "auto"]);
  if (code !== 0) throw new Error(`the platform did not start: ${stderr}`);
  const { endpoints, tokenFile } = home.status();
  return { ...home, endpoints, token: readSecret(tokenFile) };
}

/** For commands that need no platform, and for tests that start it themselves. */
export function createTestHome(env: NodeJS.ProcessEnv = {}): TestHome {
  const home = temporaryFolder();
  const dismissGuard = runIfAbandoned('INVERTA_HOME="$3" "$1" "$2" down; rm -rf -- "$3"', [
    process.execPath,
    launcher,
    home,
  ]);
  const stop = async (): Promise<void> => void (await stopPlatform(home));
  track({ stop: () => stop().then(dismissGuard), logs: () => recentLogs(home) });

  const start = (args: string[], options: RunOptions = {}): RunningCommand =>
    spawnInverta(args, {
      ...options,
      env: { INVERTA_TOKEN: undefined, ...env, INVERTA_HOME: home, ...options.env },
    });
  return {
    home,
    stop,
    spawn: start,
    inverta(args, options = {}) {
      const command = start(args, options);
      command.process.stdin.end(options.input);
      return command.result;
    },
    status: () => readStatus(home),
    service(name, db = 1) {
      const found = readStatus(home).services.find(
        (service) => service.name === name && (service.db ?? db) === db,
      );
      if (!found) throw new Error(`the platform has no ${name}`);
      return found;
    },
  };
}

function spawnInverta(args: string[], { env, cwd }: RunOptions): RunningCommand {
  const child = spawn(process.execPath, [launcher, ...args], { env: { ...process.env, ...env }, cwd });
  const output = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"] as const) {
    child[name].setEncoding("utf8").on("data", (text) => {
      output[name] += text;
    });
  }
  // A command may fail before it has read its input.
  child.stdin.on("error", () => {});
  const result = new Promise<RunResult>((resolve, reject) => {
    child.once("error", reject);
    child.once("close", (code) => resolve({ code, ...output }));
  });
  track({
    async stop() {
      child.kill("SIGKILL");
      await result;
    },
  });
  return { process: child, output, result };
}

function recentLogs(home: string): string {
  const folder = join(home, "logs");
  return (existsSync(folder) ? readdirSync(folder) : [])
    .filter((name) => name.endsWith(".log"))
    .flatMap((name) => {
      const lines = readFileSync(join(folder, name), "utf8").split("\n").filter(Boolean);
      return lines.slice(-shownLogLines).map((line) => `[${name}] ${line}`);
    })
    .join("\n");
}
