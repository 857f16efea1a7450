import { type Command, Option } from "commander";
import { jobJson, jobsOf, progressText, reportJob, stateName } from "../jobs.ts";
import { anyDatabaseOption, jsonOption, wholeNumber } from "../options.ts";
import { print, printJson, printTable } from "../output.ts";
import { openPlatform } from "../platform.ts";
import { printable } from "../terminal.ts";

interface ListOptions {
  db: number;
  active: boolean;
  limit: number;
  json: boolean;
}

const actions = {
  CANCEL: "stop a job, which then leaves nothing behind (ONLSTOP, RESETDIB)",
  SUSPEND: "have a job wait at its next safe point (ONLSUSPEND)",
  RESUME: "let a suspended job go on (ONLRESUME)",
} as const;

export function register(program: Command): void {
  const group = program.command("job").description("list, follow and cancel utility runs");
  const aboutOne = (name: string, description: string): Command =>
    group
      .command(name)
      .description(description)
      .argument("<id>", "the job", wholeNumber(1))
      .addOption(jsonOption());
  group
    .command("list")
    .description("list jobs, the latest first (DDIB, DONLSTAT)")
    .addOption(anyDatabaseOption())
    .option("--active", "only those that have not ended", false)
    .addOption(new Option("--limit <number>", "the most to show").default(20).argParser(wholeNumber(1, 1000)))
    .addOption(jsonOption())
    .action(list);
  aboutOne("show", "print a job's state and report").action(show);
  aboutOne("wait", "wait for a job to end, and print its report").action(
    async (id: number, { json }: { json: boolean }) => {
      await reportJob(await openPlatform(), BigInt(id), { json, cancels: false });
    },
  );
  for (const action of Object.keys(actions) as (keyof typeof actions)[]) {
    aboutOne(action.toLowerCase(), actions[action]).action((id: number, { json }: { json: boolean }) =>
      steer(id, action, json),
    );
  }
}

async function list({ db, active, limit, json }: ListOptions): Promise<void> {
  const { jobs } = await (await jobsOf(await openPlatform())).listJobs({ database: db, active, limit });
  if (json) return printJson({ jobs: jobs.map(jobJson) });
  if (jobs.length === 0) return print(active ? "No job is running." : "No job has run.");
  printTable(
    ["JOB", "KIND", "DB", "FILES", "USER", "STARTED", "STATE", "CODE", ""],
    jobs.map((job) => [
      ...[job.id, job.kind, job.database, job.files.join(",") || "all", job.user],
      new Date(Number(job.startTime?.seconds) * 1000).toISOString().replace(".000", ""),
      ...[
        stateName(job),
        job.endTime ? job.conditionCode : "",
        progressText(job) || job.problem.slice(0, 60),
      ],
    ]),
  );
}

async function show(id: number, { json }: { json: boolean }): Promise<void> {
  const { job } = await (await jobsOf(await openPlatform())).getJob({ id: BigInt(id) });
  if (!job) return;
  if (json) return printJson(jobJson(job));
  const detail = progressText(job) || job.problem || `condition code ${job.conditionCode}`;
  const heading = `Job ${id}, ${job.kind} in database ${job.database} by ${job.user}: ${stateName(job)} (${detail})`;
  for (const line of [heading, ...job.report]) print(printable(line));
}

async function steer(id: number, action: keyof typeof actions, json: boolean): Promise<void> {
  const { JobAction } = await import("@inverta/api/utilities/v1/job");
  const jobs = await jobsOf(await openPlatform());
  const { job } = await jobs.steerJob({ id: BigInt(id), action: JobAction[action] });
  if (!job) return;
  if (json) printJson(jobJson(job));
  else if (action === "CANCEL") print(`Job ${id} is ${stateName(job)}.`);
  else print(action === "SUSPEND" ? `Job ${id} will wait at its next safe point.` : `Job ${id} goes on.`);
}
