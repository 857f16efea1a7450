import { setTimeout } from "node:timers/promises";
import type { Command } from "commander";
import { confirm, yesOption } from "../../confirm.ts";
import { print, printJson } from "../../output.ts";
import { openPlatform } from "../../platform.ts";
import { counted, withProgress } from "../../progress.ts";
import { controlOf, type Options, order } from "./clients.ts";

const ends = [
  {
    name: "end",
    mode: "ORDERLY",
    help: "admit no new transaction, and end when the open ones have (ADAEND)",
  },
  { name: "halt", mode: "HALT", help: "back out open transactions, and end (HALT)" },
  { name: "cancel", mode: "CANCEL", help: "end at once; the next start replays the log (CANCEL)" },
] as const;

const stateWaitMsMax = 120_000;
const stateIntervalMs = 50;

export function registerNucleus(program: Command): void {
  const nucleus = program.command("nucleus").description("end and start the nucleus of one database");
  for (const { name, mode, help } of ends) {
    order(nucleus, name, help)
      .addOption(yesOption())
      .action((options) => end(mode, options));
  }
  order(nucleus, "start", "start a database that was ended").action(start);
}

async function end(
  mode: (typeof ends)[number]["mode"],
  { db, yes, json }: Options & { yes: boolean },
): Promise<void> {
  const [control, { EndMode }] = await Promise.all([
    controlOf(db),
    import("@inverta/api/nucleus/v1/control"),
  ]);
  if (!yes)
    await confirm(`End database ${db}${mode === "ORDERLY" ? "" : ", and lose its open transactions"}?`);
  const { backedOut } = await withProgress(
    () => 'Waiting for open transactions; "inverta nucleus halt" backs them out…',
    () => control.endNucleus({ mode: EndMode[mode] }),
  );
  await reach(db, "ended");
  if (json) printJson({ db, state: "ended", backedOut });
  else
    print(
      `Database ${db} has ended${backedOut ? `, with ${counted(backedOut, "transaction")} backed out` : ""}. "inverta nucleus start" starts it.`,
    );
}

async function start({ db, json }: Options): Promise<void> {
  const { wasEnded } = await (await controlOf(db)).startNucleus({});
  await reach(db, "ready");
  if (json) printJson({ db, state: "ready", wasEnded });
  else print(`Database ${db} ${wasEnded ? "is active" : "was active already"}.`);
}

async function reach(db: number, wanted: string): Promise<void> {
  const platform = await openPlatform();
  const deadlineMs = performance.now() + stateWaitMsMax;
  for (;;) {
    const state = await platform.nucleusState(db);
    if (state === wanted || (state === "inactive" && wanted === "ended")) return;
    if (performance.now() > deadlineMs)
      throw new Error(`the nucleus of database ${db} is still ${state}; see "inverta logs"`);
    await setTimeout(stateIntervalMs);
  }
}
