// What a platform's processes use, from Linux's /proc.
import { readdirSync, readFileSync } from "node:fs";
import type { Platform } from "@inverta/cli/platform";

const msPerTick = 10;

function statOf(pid: number | string): string[] {
  try {
    return readFileSync(`/proc/${pid}/stat`, "utf8")
      .replace(/^.*\) /s, "")
      .split(" ");
  } catch {
    return [];
  }
}

function pidsOf(platform: Platform): Map<string, number> {
  return new Map(platform.status().services.flatMap(({ name, pid }) => (pid ? [[name, pid]] : [])));
}

/** Of all services and of their children, which PostgreSQL's connections are. */
export function processorMs(platform: Platform): number {
  const pids = new Set(pidsOf(platform).values());
  let ticks = 0;
  for (const pid of readdirSync("/proc").filter((name) => /^\d+$/.test(name))) {
    const stat = statOf(pid);
    if (pids.has(Number(pid)) || pids.has(Number(stat[1])))
      for (const count of stat.slice(11, 15)) ticks += Number(count);
  }
  return ticks * msPerTick;
}

/** The most that each service has had resident since it started. */
export function peakMegabytes(platform: Platform): Record<string, number> {
  const peaks = [...pidsOf(platform)].map(([name, pid]) => {
    const kibibytes = /VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, "utf8"))?.[1];
    return [name, Math.round((Number(kibibytes) * 1024) / 1e6)];
  });
  return Object.fromEntries(peaks.filter(([name]) => name !== "postgres"));
}
