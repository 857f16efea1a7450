import type { Command } from "commander";
import { noWaitOption, reportJob } from "../../jobs.ts";
import { databaseOption, jsonOption, wholeNumber } from "../../options.ts";
import { openPlatform } from "../../platform.ts";
import { addDescriptors, type IsnRange, parseIsnRange, someFilesOption } from "./options.ts";

interface VerifyOptions {
  db: number;
  file?: number[];
  descriptor?: string[];
  isn?: IsnRange;
  errorLimit: number;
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
    .addOption(noWaitOption())
    .addOption(jsonOption())
    .action(verify);
}

async function verify(options: VerifyOptions): Promise<void> {
  const { db, file: files, descriptor: descriptors, isn, errorLimit } = options;
  const [platform, { connectTo }, { VerifyService }] = await Promise.all([
    openPlatform(),
    import("@inverta/service/client"),
    import("@inverta/api/utilities/v1/verify"),
  ]);
  const client = connectTo(VerifyService, platform.address("utilities"), platform.token);
  const { job } = await client.verify({ database: db, files, descriptors, errorLimit, ...isn });
  const ended = await reportJob(platform, job, options);
  if (ended?.result?.findingCount) process.exitCode = 1;
}
