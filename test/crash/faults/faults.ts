// The faults. Each begins, lasts a while and is mended; what it broke may still be recovering when the next begins.
import { execFileSync } from "node:child_process";
import { setTimeout } from "node:timers/promises";
import { PlogService } from "@inverta/api/plog/v1/plog";
import { settlesWithin } from "@inverta/service";
import type { Random, TestProxy } from "../../support/index.ts";
import type { TestProcess } from "../../support/test-process.ts";
import { runProfile } from "./readers.ts";
import { leaseMs, type Nucleus, type Rig, serviceNames } from "./rig.ts";

/** Resolves with false if the fault met nothing that it could break. */
type Fault = (rig: Rig, random: Random) => Promise<boolean>;

const biteMsMax = 5000;

/** Half of them outlast a lease. */
function last(random: Random): Promise<void> {
  return setTimeout(random.chance(0.5) ? 100 + random.below(700) : 1.5 * leaseMs + random.below(1000));
}

/** PostgreSQL's connections are processes of their own. */
function familyOf({ pid }: TestProcess): number[] {
  const rows = execFileSync("ps", ["-A", "-o", "pid=,ppid="], { encoding: "utf8" }).trim().split("\n");
  const pairs = rows.map((row) => row.trim().split(/\s+/).map(Number));
  return pairs.flatMap(([own = 0, parent]) => (own === pid || parent === pid ? [own] : []));
}

function signalAll(pids: number[], signal: NodeJS.Signals): void {
  for (const pid of pids) {
    try {
      process.kill(pid, signal);
    } catch {
      // It has ended meanwhile.
    }
  }
}

async function kill(victim: TestProcess): Promise<boolean> {
  if (victim.state === "stopped") return false;
  signalAll(familyOf(victim), "SIGKILL");
  await victim.exited;
  return true;
}

export async function freeze(victim: TestProcess, lasting: () => Promise<unknown>): Promise<boolean> {
  if (victim.state === "stopped") return false;
  const pids = familyOf(victim);
  signalAll(pids, "SIGSTOP");
  await lasting().finally(() => signalAll(pids, "SIGCONT"));
  return true;
}

async function loseReply(proxy: TestProxy, test: (bytes: Buffer) => boolean): Promise<boolean> {
  const isLost = await settlesWithin(biteMsMax, proxy.loseReplyTo(test));
  proxy.mend();
  return isLost;
}

/**
 * The kernel cuts each write off at this size, as at the end of a disk. It has struck if the service logs such a
 * failure, and its stack fits `where`.
 */
async function fillDisk(victim: TestProcess, where: RegExp, write: () => Promise<unknown>): Promise<boolean> {
  const { pid, state } = victim;
  const limit = (size: string): unknown => execFileSync("prlimit", [`--pid=${pid}`, `--fsize=${size}:`]);
  if (state !== "ready") return false;
  const refusal = (): string | undefined =>
    victim
      .logs()
      .split("\n")
      .findLast((line) => line.includes("EFBIG"));
  const earlier = refusal();
  limit("50");
  await settlesWithin(biteMsMax, write());
  if (victim.pid === pid && victim.state !== "stopped") limit("unlimited");
  await setTimeout(50);
  return refusal() !== earlier && where.test(refusal() ?? "");
}

async function standbyOf(rig: Rig): Promise<Nucleus> {
  const active = await rig.active();
  return rig.nuclei.find((each) => each !== active) as Nucleus;
}

const victims: Record<string, (rig: Rig) => TestProcess | Promise<TestProcess>> = {
  nucleus: async (rig) => (await rig.active()).service,
  standby: async (rig) => (await standbyOf(rig)).service,
  PostgreSQL: ({ postgres }) => postgres,
  NATS: ({ nats }) => nats,
  ...Object.fromEntries(serviceNames.map((name) => [name, ({ services }: Rig) => services[name]])),
};

const links: Record<string, (rig: Rig) => TestProxy | Promise<TestProxy>> = {
  "clients to nucleus": async (rig) => (await rig.active()).fromClients,
  "nucleus to PostgreSQL": async (rig) => (await rig.active()).toPostgres,
  "services to PostgreSQL": ({ proxies }) => proxies.postgres,
  "services to NATS": ({ proxies }) => proxies.nats,
  "services to plog": ({ proxies }) => proxies.plog,
  "cdc to target": ({ proxies }) => proxies.target,
};

/** By kind, and then by what it strikes. */
export const faults: Record<string, Record<string, Fault>> = {
  kill: each(victims, kill),
  freeze: each(victims, (victim, random) => freeze(victim, () => last(random))),
  cut: each(links, (proxy, random) => disturb(proxy, random, () => proxy.cut())),
  stall: each(links, (proxy, random) => disturb(proxy, random, () => proxy.stall())),
  delay: each(links, (proxy, random) => disturb(proxy, random, () => proxy.delay(20 + random.below(200)))),
  "lost reply": {
    // The command's field in a control block, and the start of a block of the log as a parameter.
    "to ET": async (rig) => loseReply((await rig.active()).fromClients, (bytes) => bytes.includes("\x02ET")),
    "to an append": async (rig) =>
      loseReply((await rig.active()).toPostgres, (bytes) => bytes.includes("\\x0a")),
    "to a flush": async (rig) =>
      loseReply((await rig.active()).toPostgres, (bytes) => /\bcommit\b/i.test(String(bytes))),
    "to a target's commit": ({ proxies }) =>
      loseReply(proxies.target, (bytes) => /\bcommit\b/i.test(String(bytes))),
    "to a publication": ({ proxies }) =>
      loseReply(proxies.nats, (bytes) => bytes.includes("HPUB inverta.cdc.")),
  },
  "full disk": {
    "under the archive": (rig) =>
      fillDisk(rig.services.plog, /plog/, async () => {
        await setTimeout(500);
        await rig.api(PlogService, rig.services.plog).switchLog({ database: 1 });
      }),
    "under a spill file": (rig) =>
      fillDisk(rig.services.postprocess, /SpillFile/, () => setTimeout(1000).then(() => runProfile(rig))),
    // With the users held back, a run just before leaves too few changes to spill.
    async "under an output"(rig) {
      for (const { fromClients } of rig.nuclei) fromClients.stall();
      await settlesWithin(biteMsMax, runProfile(rig));
      const hasStruck = await fillDisk(rig.services.postprocess, /^(?!.*SpillFile)/, () => runProfile(rig));
      for (const { fromClients } of rig.nuclei) fromClients.mend();
      return hasStruck;
    },
  },
};

async function disturb(proxy: TestProxy, random: Random, begin: () => void): Promise<boolean> {
  begin();
  await last(random);
  proxy.mend();
  return true;
}

function each<Target>(
  targets: Record<string, (rig: Rig) => Target | Promise<Target>>,
  strike: (target: Target, random: Random) => Promise<boolean>,
): Record<string, Fault> {
  const entries = Object.entries(targets);
  return Object.fromEntries(
    entries.map(([name, find]): [string, Fault] => [
      name,
      async (rig, random) => strike(await find(rig), random),
    ]),
  );
}
