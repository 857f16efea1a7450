import type { PlanRecoveryResponse } from "@inverta/api/utilities/v1/recovery";
import type { Command } from "commander";
import { databaseOption, jsonOption } from "../../options.ts";
import { print, printJson } from "../../output.ts";
import { openPlatform } from "../../platform.ts";
import { counted, withProgress } from "../../progress.ts";
import { printable } from "../../terminal.ts";
import type { RangeOptions } from "../log/range-options.ts";
import { recoveryOf } from "./client.ts";
import { addEndOptions, endOf, historyOption } from "./options.ts";
import { kindOf, saveJson } from "./save-files.ts";

interface PlanOptions extends RangeOptions {
  history?: string;
  json: boolean;
}

export function registerPlan(saves: Command): void {
  addEndOptions(
    saves
      .command("plan")
      .description("work out how to recover a database; exit 1 if something is in the way (ADARAI RECOVER)"),
  )
    .addOption(databaseOption())
    .addOption(historyOption())
    .addOption(jsonOption())
    .action(async (options: PlanOptions) => {
      const { db, history, json } = options;
      const recovery = await recoveryOf(await openPlatform());
      const plan = await withProgress(
        () => "Reading the log…",
        () => recovery.planRecovery({ database: db, until: endOf(options), history }),
      );
      const command = commandOf(plan, options);
      if (json) printJson({ db, ...planJson(plan), command });
      else for (const line of [...stepsOf(plan), "", command]) print(printable(line));
      if (plan.obstacle) process.exitCode = 1;
    });
}

function commandOf({ saves, log, position, obstacle }: PlanRecoveryResponse, options: PlanOptions): string {
  const isToEnd = !endOf(options) && !obstacle;
  const history = log.at(-1)?.history ?? saves.at(-1)?.history;
  const end = isToEnd ? "" : ` --until ${position}`;
  return `inverta restore --save ${saves.at(-1)?.id.slice(0, 8)} --db ${options.db} --overwrite --regenerate${end} --history ${history?.slice(0, 8)}`;
}

function stepsOf({ saves, copies, log, position, obstacle, notes }: PlanRecoveryResponse): string[] {
  const steps = [
    ...saves.map(
      (save) => `Restore the ${kindOf(save)} save ${save.location}, of position ${save.position}.`,
    ),
    ...copies.map(({ file, save }) => `Take file ${file}, which was loaded since, from ${save?.location}.`),
    ...log.map(
      ({ history, afterPosition, untilPosition, segments }) =>
        `Regenerate positions ${afterPosition + 1n} to ${untilPosition} of history ${history} (${counted(segments.length, "segment")}).`,
    ),
  ];
  const outcome = obstacle
    ? `That reaches position ${position} only: ${obstacle}.`
    : `That reaches position ${position}.`;
  return [...steps.map((step, at) => `${at + 1}. ${step}`), ...notes, outcome];
}

function planJson({ saves, copies, log, position, obstacle, notes }: PlanRecoveryResponse): object {
  return {
    saves: saves.map(saveJson),
    copies: copies.map(({ file, save }) => ({ file, save: save && saveJson(save) })),
    log: log.map(({ history, afterPosition, untilPosition, segments }) => ({
      history,
      afterPosition: String(afterPosition),
      untilPosition: String(untilPosition),
      segments,
    })),
    position: String(position),
    obstacle: obstacle || null,
    notes,
  };
}
