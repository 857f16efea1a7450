import type { Profile } from "@inverta/api/postprocess/v1/profile";
import { InputError, quoteInput } from "@inverta/encoding";
import { messageOf } from "@inverta/service";
import { Cron } from "croner";

/** Null without a schedule, or if it never comes again. */
export function nextRunTime({ schedule, timeZone }: Profile): Date | null {
  return schedule === "" ? null : new Cron(schedule, { timezone: timeZone || "UTC" }).nextRun();
}

export function checkSchedule(profile: Profile): void {
  const { schedule, timeZone } = profile;
  try {
    new Intl.DateTimeFormat("en", { timeZone: timeZone || "UTC" });
  } catch {
    throw new InputError(`timeZone ${quoteInput(timeZone)} is not a zone such as Europe/Berlin`);
  }
  try {
    if (schedule.length > 200) throw new Error("it may have 200 characters");
    if (schedule !== "" && nextRunTime(profile) === null) throw new Error("it never comes");
  } catch (error) {
    const reason = messageOf(error).replace(/^CronPattern: /, "");
    throw new InputError(
      `schedule ${quoteInput(schedule)} is not a cron expression such as "30 2 * * *": ${reason}`,
    );
  }
}
