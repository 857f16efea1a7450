import type { Timestamp } from "@bufbuild/protobuf/wkt";
import type { JobRun } from "@inverta/api/postprocess/v1/job";
import type { UtilityRuns } from "@inverta/api/postprocess/v1/profile";
import type { Command } from "commander";
import { interruption } from "../../interruption.ts";
import { jsonOption, wholeNumber } from "../../options.ts";
import { note, print, printJson, printTable } from "../../output.ts";
import { jobClient } from "../../post/job-client.ts";
import { enumValueOf, utilityRuns, utilityRunsOption } from "../../post/profile-options.ts";
import { noteWarnings, printReport, rowsWritten, summaryToJson } from "../../post/run-report.ts";
import { counted, withProgress } from "../../progress.ts";
import { folderOption } from "./folder-option.ts";

interface ShowFlags {
  out?: string;
  json: boolean;
}

/** In the order of the API's enum. */
const states = ["unknown", "running", "finished", "failed"];

export function registerJob(post: Command): void {
  const group = post
    .command("job")
    .description("run saved profiles, each run continuing where the last one ended");
  group
    .command("run <profile>")
    .description("run a profile now, and wait")
    .addOption(utilityRunsOption())
    .addOption(folderOption("--out", "also download its files to here"))
    .addOption(jsonOption())
    .action(runNow);
  group
    .command("list <profile>")
    .description("show a profile's runs, the latest first")
    .option("--limit <count>", "at most so many", wholeNumber(1, 1000), 20)
    .addOption(jsonOption())
    .action(list);
  const ofRun = (name: string, help: string): Command =>
    group
      .command(name)
      .description(help)
      .argument("<profile>")
      .argument("<run>", "its number", wholeNumber(1))
      .addOption(jsonOption())
      .action(async (name: string, number: number, flags: ShowFlags) => {
        const { runs } = await (await jobClient()).listRuns({ name, number: BigInt(number) });
        for (const run of runs) await show(run, flags);
      });
  ofRun("show", "print a run's report");
  ofRun("download", "copy a run's files").addOption(
    folderOption("--out", "where they go").makeOptionMandatory(),
  );
}

export function timeOf(time: Timestamp | undefined): string | undefined {
  return time && new Date(Number(time.seconds) * 1000).toISOString().replace(".000", "");
}

async function runNow(name: string, flags: ShowFlags & { utilityRuns?: string }): Promise<void> {
  const jobs = await jobClient();
  const request = { name, utilityRuns: enumValueOf<UtilityRuns>(utilityRuns, flags.utilityRuns) };
  const { Code, ConnectError } = await import("@connectrpc/connect");
  let imagesRead = 0n;

  async function wait(): Promise<JobRun> {
    let finished: JobRun | undefined;
    for await (const { step } of jobs.runProfile(request, { signal: interruption() })) {
      if (step.case === "progress") imagesRead = step.value.imagesRead;
      if (step.case === "finished") finished = step.value;
    }
    if (!finished) throw new ConnectError("the call ended before the run", Code.Unavailable);
    return finished;
  }

  const run = await withProgress(() => `Read ${counted(imagesRead, "image")}…`, wait).catch(
    (error: unknown) => {
      const isRefusal = [Code.NotFound, Code.InvalidArgument, Code.FailedPrecondition].includes(
        ConnectError.from(error).code,
      );
      if (!isRefusal) note(`"inverta post job list ${name}" shows whether a run has finished.`);
      throw error;
    },
  );
  await show(run, flags).catch((error: unknown) => {
    note(
      `Run ${run.number} has finished. Get its files with "inverta post job download ${name} ${run.number}".`,
    );
    throw error;
  });
}

async function show(run: JobRun, { out, json }: ShowFlags): Promise<void> {
  let files: string[] | undefined;
  if (out !== undefined) {
    const { download } = await import("../../post/download.ts");
    files = (await download(await jobClient(), run, out, interruption())).paths;
  }
  const { summary, number, profile, problem, state } = run;
  if (summary) noteWarnings(summary);
  if (json) return printJson({ ...toJson(run), files });
  if (!summary) return print(`Run ${number} of ${profile}: ${states[state]}${problem && `: ${problem}`}`);
  print(
    `Run ${number} of ${profile}, after position ${summary.afterPosition} up to ${summary.untilPosition}.`,
  );
  printReport(summary, out ?? run.folder);
}

function toJson({
  profile,
  number,
  state,
  scheduled,
  startTime,
  endTime,
  problem,
  folder,
  summary,
}: JobRun): object {
  return {
    ...{ profile, number: Number(number), state: states[state], scheduled, problem, folder },
    ...{ started: timeOf(startTime), ended: timeOf(endTime) ?? null },
    ...(summary && summaryToJson(summary)),
  };
}

async function list(name: string, { limit, json }: { limit: number; json: boolean }): Promise<void> {
  const { runs } = await (await jobClient()).listRuns({ name, limit });
  if (json) return printJson({ runs: runs.map(toJson) });
  printTable(
    ["RUN", "STARTED", "BY", "STATE", "AFTER", "UNTIL", "ROWS", "NOTE"],
    runs.map(({ number, startTime, scheduled, state, summary, problem }) => [
      ...[number, timeOf(startTime), scheduled ? "schedule" : "demand", states[state]],
      ...[summary?.afterPosition, summary?.untilPosition, summary && rowsWritten(summary)],
      problem || (summary?.warnings.length ? counted(summary.warnings.length, "warning") : ""),
    ]),
  );
}
