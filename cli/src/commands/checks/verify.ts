import type { UtilityJob } from "@inverta/api/utilities/v1/job";
import { type Command, Option } from "commander";
import { followJob, jobJson, noWaitOption, reportJob, stateName } from "../../jobs.ts";
import { databaseOption, jsonOption, wholeNumber } from "../../options.ts";
import { print, printJson } from "../../output.ts";
import { openPlatform, type Platform } from "../../platform.ts";
import { printable } from "../../terminal.ts";
import { connectUtility } from "./connect.ts";
import { addDescriptors, type IsnRange, parseIsnRange, someFilesOption } from "./options.ts";

interface VerifyOptions {
  db: number;
  file?: number[];
  descriptor?: string[];
  isn?: IsnRange;
  errorLimit: number;
  rebuild?: boolean;
  wait: boolean;
  json: boolean;
}

export function registerVerify(program: Command): void {
  program
    .command("verify")
    .description("check records against inverted lists (ADAVAL, ADAACK, ADADCK, ADAICK, ADAVFY)")
    .addOption(databaseOption())
    .addOption(someFilesOption())
    .option("--descriptor <names>", "compare only these inverted lists, such as AA,AE", addDescriptors)
    .option("--isn <range>", "only these ISNs, such as 1000-2000", parseIsnRange)
    .option(
      "--error-limit <count>",
      "stop a file's check after so many findings",
      wholeNumber(1, 10_000),
      100,
    )
    .addOption(
      new Option("--rebuild", "rebuild each bad index from its records, and check again").conflicts("wait"),
    )
    .addOption(noWaitOption())
    .addOption(jsonOption())
    .action(verify);
}

async function start({ db, file, descriptor, isn, errorLimit }: VerifyOptions): Promise<bigint> {
  const { VerifyService } = await import("@inverta/api/utilities/v1/verify");
  const request = { database: db, files: file, descriptors: descriptor, errorLimit, ...isn };
  return (await (await connectUtility(VerifyService)).verify(request)).job;
}

async function verify(options: VerifyOptions): Promise<void> {
  const platform = await openPlatform();
  const ended = options.rebuild
    ? await verifyAndRebuild(platform, options)
    : await reportJob(platform, await start(options), options);
  if (ended?.result?.findingCount) process.exitCode = 1;
}

/** Gives the last verify, which after a rebuild is a second one. */
async function verifyAndRebuild(platform: Platform, options: VerifyOptions): Promise<UtilityJob> {
  const finish = async (id: bigint): Promise<UtilityJob> => {
    const job = await followJob(platform, id);
    if (!options.json) for (const line of job.report) print(printable(line));
    if (stateName(job) !== "finished") throw new Error(job.problem);
    return job;
  };
  const first = await finish(await start(options));
  const { checked, findings } = first.result as {
    checked: { file: number; rebuild: boolean }[];
    findings: [];
  };
  const rebuilt = checked.filter(({ rebuild }) => rebuild).map(({ file }) => file);
  const { RebuildService } = await import("@inverta/api/utilities/v1/rebuild");
  const service = await connectUtility(RebuildService);
  for (const file of rebuilt) {
    const change = { kind: { case: "reinvert", value: {} } } as const;
    await finish((await service.rebuildFile({ database: options.db, file, change })).job);
  }
  const last = rebuilt.length > 0 ? await finish(await start(options)) : first;
  if (options.json) printJson({ ...jobJson(last), rebuilt, findingsBefore: findings });
  return last;
}
