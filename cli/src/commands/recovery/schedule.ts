import type { SaveSchedule } from "@inverta/api/utilities/v1/recovery";
import { type Command, Option } from "commander";
import { UsageError } from "../../failure.ts";
import { databaseOption, jsonOption, wholeNumber } from "../../options.ts";
import { isoTime, print, printJson } from "../../output.ts";
import { openPlatform } from "../../platform.ts";
import { counted } from "../../progress.ts";
import { printable } from "../../terminal.ts";
import { recoveryOf } from "./client.ts";

interface ScheduleOptions {
  db: number;
  timeZone?: string;
  increments?: number;
  keep?: number;
  off: boolean;
  json: boolean;
}

export function registerSchedule(saves: Command): void {
  saves
    .command("schedule")
    .description("show, set or end a database's regular saves to the service's folder")
    .argument("[cron]", 'when, such as "30 2 * * *"')
    .addOption(databaseOption())
    .option("--time-zone <zone>", "of the schedule (default: UTC)")
    .option(
      "--increments <count>",
      "incremental saves after each full one (default: 0)",
      wholeNumber(0, 1000),
    )
    .option(
      "--keep <count>",
      "full saves to keep, with their increments (default: 7)",
      wholeNumber(1, 10_000),
    )
    .addOption(new Option("--off", "end the schedule; its saves stay").default(false))
    .addOption(jsonOption())
    .action(schedule);
}

async function schedule(cron: string | undefined, options: ScheduleOptions): Promise<void> {
  const { db: database, timeZone, increments, keep, off, json } = options;
  if (cron?.trim() === "" || (cron && off)) throw new UsageError("give either a cron expression or --off");
  const recovery = await recoveryOf(await openPlatform());
  const [present] = (await recovery.listSaves({ database })).schedules;
  const isChanged = [cron, timeZone, increments, keep].some((value) => value !== undefined);
  if (isChanged && !cron && !present)
    throw new UsageError(`database ${database} has no schedule; give a cron expression`);
  const wanted = {
    database,
    cron: off ? "" : (cron ?? present?.cron),
    timeZone: timeZone ?? present?.timeZone,
    increments: increments ?? present?.increments,
    keep: keep ?? present?.keep,
  };
  const result = off || isChanged ? (await recovery.setSaveSchedule({ schedule: wanted })).schedule : present;
  if (json) printJson(result ? scheduleJson(result) : { db: database, cron: null });
  else print(result ? printable(scheduleText(result)) : `Database ${database} has no schedule of saves.`);
}

export function scheduleJson({
  database,
  cron,
  timeZone,
  increments,
  keep,
  nextRunTime,
  problem,
}: SaveSchedule): object {
  return {
    db: database,
    cron,
    timeZone,
    increments,
    keep,
    nextRun: isoTime(nextRunTime),
    problem: problem || null,
  };
}

export function scheduleText({
  database,
  cron,
  timeZone,
  increments,
  keep,
  nextRunTime,
  problem,
}: SaveSchedule): string {
  return (
    `Database ${database} is saved at "${cron}" (${timeZone}), next at ${isoTime(nextRunTime) ?? "no time"}, ` +
    `with ${counted(increments, "increment")} after each full save, keeping ${counted(keep, "full save")}.` +
    (problem && ` The last one FAILED: ${problem}.`)
  );
}
