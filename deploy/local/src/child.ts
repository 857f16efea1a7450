import { type ChildProcess, spawn } from "node:child_process";
import { closeSync, openSync } from "node:fs";
import { createInterface } from "node:readline";
import { runIfAbandoned } from "./guard.ts";
import { PlatformError } from "./platform-error.ts";

export interface Command {
  file: string;
  args: string[];
  env: NodeJS.ProcessEnv;
  user?: { uid: number; gid: number };
  /** Opened by this process and passed on as descriptor 3. */
  inheritedFolder?: string;
}

/** How to run one server or service. */
export interface Launch extends Command {
  name: string;
  stopSignal: NodeJS.Signals;
  /** The output that announces readiness. Without it, the process reports its state over an IPC channel. */
  readyLine?: RegExp;
}

export interface StateReport {
  state: "ready" | "unready";
  address?: string;
  callAddress?: string;
  /** 1 from a nucleus that waits for an operator to start it. */
  ended?: number;
}

export interface ChildObserver {
  onLine?(line: string): void;
  onReport?(report: StateReport): void;
}

const recentLinesMax = 200;
const stopWaitMsMax = 20_000;
const lastOutputWaitMsMax = 100;

/** Spawns in a session of its own, so that Ctrl-C reaches only the parent, which stops things in order. */
export function spawnCommand(command: Command, channel?: "ipc"): ChildProcess {
  const folder = command.inheritedFolder === undefined ? undefined : openSync(command.inheritedFolder, "r");
  try {
    return spawn(command.file, command.args, {
      ...command.user,
      env: command.env,
      cwd: channel ? undefined : "/",
      detached: true,
      stdio: ["ignore", "pipe", "pipe", folder ?? channel ?? "ignore"],
    });
  } finally {
    if (folder !== undefined) closeSync(folder);
  }
}

/** One run of a server or service. It does not outlive this process. */
export class Child {
  /** Rejects, with the last output, if the process ends first. */
  readonly ready: Promise<StateReport>;
  /** Says how the process ended. */
  readonly exited: Promise<string>;
  readonly recentLines: string[] = [];
  readonly #process: ChildProcess;
  readonly #stopSignal: NodeJS.Signals;

  constructor(launch: Launch, observer: ChildObserver = {}) {
    const ready = Promise.withResolvers<StateReport>();
    const report = (state: StateReport): void => {
      observer.onReport?.(state);
      if (state.state === "ready") ready.resolve(state);
    };
    const child = spawnCommand(launch, launch.readyLine ? undefined : "ipc");
    child.on("message", (message) => {
      if (isStateReport(message)) report(message);
    });
    for (const input of [child.stdout, child.stderr]) {
      if (!input) continue;
      createInterface({ input }).on("line", (line) => {
        if (this.recentLines.push(line) > recentLinesMax) this.recentLines.shift();
        observer.onLine?.(line);
        if (launch.readyLine?.test(line)) report({ state: "ready" });
      });
    }
    // A service notices its channel closing; a server has to be told.
    if (launch.readyLine && child.pid !== undefined) {
      child.once(
        "exit",
        runIfAbandoned('kill -s "$1" "$2"', [launch.stopSignal.slice(3), String(child.pid)]),
      );
    }

    this.#process = child;
    this.#stopSignal = launch.stopSignal;
    this.exited = ending(child);
    this.ready = ready.promise;
    this.ready.catch(() => {});
    void this.exited.then((how) => {
      const output = this.recentLines.slice(-12).map((line) => `\n  ${line}`);
      ready.reject(new PlatformError(`${launch.name} ${how} before it was ready${output.join("")}`));
    });
  }

  get pid(): number | undefined {
    return this.#process.pid;
  }

  signal(signal: NodeJS.Signals): void {
    this.#process.kill(signal);
  }

  /** Asks the process to stop, and kills it if it does not. */
  async stop(): Promise<void> {
    this.signal(this.#stopSignal);
    this.signal("SIGCONT");
    const deadline = setTimeout(() => this.signal("SIGKILL"), stopWaitMsMax);
    await this.exited;
    clearTimeout(deadline);
  }
}

function ending(child: ChildProcess): Promise<string> {
  return new Promise((resolve) => {
    child.on("error", (error) => {
      if (child.pid === undefined) resolve(`could not be run (${error.message})`);
    });
    child.once("exit", (code, signal) => {
      const how = signal ? `was ended by ${signal}` : `exited with code ${code}`;
      // Its own children may keep the pipes open, so the wait for its last words is bounded.
      const timer = setTimeout(resolve, lastOutputWaitMsMax, how);
      child.once("close", () => {
        clearTimeout(timer);
        resolve(how);
      });
    });
  });
}

function isStateReport(message: unknown): message is StateReport {
  return typeof message === "object" && message !== null && "type" in message && message.type === "state";
}
