import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { setTimeout } from "node:timers/promises";
import { errorCode } from "./platform-error.ts";

/** Pids are reused, above all after a reboot; a pid together with its start time is not. */
export interface ProcessIdentity {
  pid: number;
  started: string;
}

/** Undefined if the process is gone, or dead and not yet reaped. */
export function identify(pid: number): ProcessIdentity | undefined {
  try {
    const [state, started] = process.platform === "linux" ? fromProc(pid) : fromPs(pid);
    return /^[ZX]/.test(state) ? undefined : { pid, started };
  } catch {
    return undefined;
  }
}

function fromProc(pid: number): [state: string, started: string] {
  const stat = readFileSync(`/proc/${pid}/stat`, "utf8");
  // The program's name comes before these fields, and may hold anything.
  const fields = stat.slice(stat.lastIndexOf(")") + 2).split(" ");
  const boot = readFileSync("/proc/sys/kernel/random/boot_id", "utf8").trim();
  return [fields[0] ?? "", `${boot}/${fields[19]}`];
}

function fromPs(pid: number): [state: string, started: string] {
  const options = { encoding: "utf8", env: { LC_ALL: "C", TZ: "UTC" }, stdio: "pipe" } as const;
  const line = execFileSync("/bin/ps", ["-o", "state=,lstart=", "-p", String(pid)], options);
  const [state = "", ...started] = line.trim().split(/\s+/);
  return [state, started.join(" ")];
}

export function isAlive(identity: ProcessIdentity | undefined): identity is ProcessIdentity {
  return identity?.started !== undefined && identify(identity.pid)?.started === identity.started;
}

/** Ends a process that is not this one's child: by `signal`, and by force after `waitMs`. */
export async function endProcess(
  identity: ProcessIdentity,
  signal: NodeJS.Signals,
  waitMs: number,
): Promise<void> {
  send(identity, signal);
  send(identity, "SIGCONT");
  if (await hasEnded(identity, waitMs)) return;
  send(identity, "SIGKILL");
  await hasEnded(identity, waitMs);
}

function send(identity: ProcessIdentity, signal: NodeJS.Signals): void {
  try {
    if (isAlive(identity)) process.kill(identity.pid, signal);
  } catch (error) {
    if (errorCode(error) !== "ESRCH") throw error;
  }
}

/** Only a parent is told when a process ends, so this has to look. */
async function hasEnded(identity: ProcessIdentity, waitMs: number): Promise<boolean> {
  const deadline = performance.now() + waitMs;
  while (isAlive(identity)) {
    if (performance.now() > deadline) return false;
    await setTimeout(20);
  }
  return true;
}
