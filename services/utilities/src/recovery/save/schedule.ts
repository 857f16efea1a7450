import type { MessageInitShape } from "@bufbuild/protobuf";
import { timestampFromDate } from "@bufbuild/protobuf/wkt";
import type { SaveScheduleSchema, SaveSchedule as ScheduleMessage } from "@inverta/api/utilities/v1/recovery";
import type { Save, SaveSchedule } from "@inverta/catalog";
import { InputError, quoteInput } from "@inverta/encoding";
import { messageOf } from "@inverta/service";
import { chainOf } from "@inverta/store/recovery";
import { Cron } from "croner";

const keptByDefault = 7;
const keepMax = 10_000;
const incrementsMax = 1000;

/** Null if it never comes again. */
export function nextRunTime({ cron, timeZone }: Pick<SaveSchedule, "cron" | "timeZone">): Date | null {
  return new Cron(cron, { timezone: timeZone }).nextRun();
}

export function scheduleFromMessage({
  database,
  cron,
  timeZone: zone,
  increments,
  keep,
}: ScheduleMessage): SaveSchedule {
  const timeZone = zone || "UTC";
  if (keep > keepMax) throw new InputError(`${keepMax} full saves can be kept at most`);
  if (increments > incrementsMax)
    throw new InputError(`${incrementsMax} incremental saves can follow a full one at most`);
  try {
    new Intl.DateTimeFormat("en", { timeZone });
  } catch {
    throw new InputError(`${quoteInput(timeZone)} is not a time zone such as Europe/Berlin`);
  }
  try {
    if (cron.length > 200) throw new Error("it may have 200 characters");
    const nextRunAt = nextRunTime({ cron, timeZone });
    if (!nextRunAt) throw new Error("it never comes");
    return { database, cron, timeZone, increments, keep: keep || keptByDefault, nextRunAt, problem: "" };
  } catch (error) {
    const reason = messageOf(error).replace(/^CronPattern: /, "");
    throw new InputError(`${quoteInput(cron)} is not a cron expression such as "30 2 * * *": ${reason}`);
  }
}

export function scheduleToMessage({
  nextRunAt,
  ...schedule
}: SaveSchedule): MessageInitShape<typeof SaveScheduleSchema> {
  return { ...schedule, nextRunTime: nextRunAt ? timestampFromDate(nextRunAt) : undefined };
}

/** Of a database's saves in the folder, the latest first: those older than the full ones to keep, and needed by none after. */
export function expiredSaves(saves: readonly Save[], keep: number): Save[] {
  const oldestKept = saves.filter(({ partial, basePosition }) => !partial && basePosition === null)[keep - 1];
  if (!oldestKept) return [];
  const cut = saves.indexOf(oldestKept) + 1;
  const needed = new Set(saves.slice(0, cut).flatMap((save) => chainOf(save, saves) ?? []));
  return saves.slice(cut).filter((save) => !needed.has(save));
}
