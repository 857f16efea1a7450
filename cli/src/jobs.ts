import type { Client } from "@connectrpc/connect";
import type { UtilityJob, UtilityJobService } from "@inverta/api/utilities/v1/job";
import { Option } from "commander";
import { isoTime, note, print, printJson } from "./output.ts";
import type { Platform } from "./platform.ts";
import { withProgress } from "./progress.ts";
import { printable } from "./terminal.ts";

const stateNames = ["unknown", "running", "suspended", "finished", "failed", "cancelled", "interrupted"];

export async function jobsOf(platform: Platform): Promise<Client<typeof UtilityJobService>> {
  const [{ connectTo }, api] = await Promise.all([
    import("@inverta/service/client"),
    import("@inverta/api/utilities/v1/job"),
  ]);
  return connectTo(api.UtilityJobService, platform.address("utilities"), platform.token);
}

/** Gives `wait: boolean`. */
export function noWaitOption(): Option {
  return new Option("--no-wait", "print the job's ID and leave it running");
}

export function stateName({ state }: UtilityJob): string {
  return stateNames[state] ?? "unknown";
}

export function progressText({ progress }: UtilityJob): string {
  if (!progress) return "";
  const [done, total] = [progress.done, progress.total].map((count) => count.toLocaleString("en-US"));
  if (progress.total > 0) return `${progress.step}: ${done} of ${total}`;
  return progress.done > 0 ? `${progress.step}: ${done}` : progress.step;
}

export function jobJson(job: UtilityJob): object {
  const { id, kind, database, files, user, conditionCode, problem, report, progress } = job;
  return {
    ...job.result,
    ...{
      job: Number(id),
      kind,
      db: database,
      files,
      user,
      state: stateName(job),
      conditionCode,
      problem,
      report,
    },
    started: isoTime(job.startTime),
    ended: isoTime(job.endTime),
    progress: progress && { step: progress.step, done: Number(progress.done), total: Number(progress.total) },
  };
}

/** Waits for a job to end, with progress on standard error. Ctrl-C cancels it. */
export async function followJob(
  platform: Platform,
  id: bigint,
  { cancels = true } = {},
): Promise<UtilityJob> {
  const [jobs, { JobAction }] = await Promise.all([
    jobsOf(platform),
    import("@inverta/api/utilities/v1/job"),
  ]);
  const cancel = (): void => {
    note(`Cancelling job ${id}…`);
    jobs.steerJob({ id, action: JobAction.CANCEL }).catch(() => {});
  };
  if (cancels) process.once("SIGINT", cancel);
  let latest: UtilityJob | undefined;
  try {
    await withProgress(
      () => `Job ${id}: ${latest ? progressText(latest) : "starting"}…`,
      async () => {
        for await (const { job } of jobs.watchJob({ id })) latest = job;
      },
    );
  } finally {
    process.off("SIGINT", cancel);
  }
  if (!latest) throw new Error(`job ${id} could not be followed`);
  return latest;
}

/** Waits for a job and prints its report. Throws if it did not finish; gives nothing under `--no-wait`. */
export async function reportJob(
  platform: Platform,
  id: bigint,
  { json, wait = true, cancels }: { json: boolean; wait?: boolean; cancels?: boolean },
): Promise<UtilityJob | undefined> {
  if (!wait) {
    if (json) printJson({ job: Number(id) });
    else print(`Started job ${id}. Follow it with: inverta job wait ${id}`);
    return undefined;
  }
  const job = await followJob(platform, id, { cancels });
  if (json) printJson(jobJson(job));
  else for (const line of job.report) print(printable(line));
  if (stateName(job) !== "finished") throw new Error(job.problem);
  return job;
}
