import type { Command } from "commander";
import { noWaitOption, reportJob } from "../../jobs.ts";
import { jsonOption } from "../../options.ts";
import { openPlatform } from "../../platform.ts";
import { addShapeOptions, type ShapeOptions } from "./shape-options.ts";
import { parseTarget, type Target } from "./targets.ts";

interface SplitOptions extends ShapeOptions {
  from: Target;
  db: number;
  file: number;
  field: string;
  wait: boolean;
  json: boolean;
}

/** `command` has the options that name the partitioned file. */
export function registerSplit(command: Command): void {
  command
    .requiredOption("--from <DB/FILE>", "the source, which takes no updates meanwhile", (text) =>
      parseTarget(text),
    )
    .requiredOption("--field <name>", "the partitioning field");
  addShapeOptions(command)
    .addOption(noWaitOption())
    .addOption(jsonOption())
    .addHelpText(
      "after",
      "\nExample:\n  inverta partition split --from 1/11 --db 10 --file 11 --field AA --part 29999999=2/11 --part '*=3/11'",
    )
    .action(split);
}

async function split({
  from,
  db,
  file,
  field,
  part,
  partitionsMax,
  extreme,
  json,
  wait,
}: SplitOptions): Promise<void> {
  const [platform, { connectTo }, { SplitService }] = await Promise.all([
    openPlatform(),
    import("@inverta/service/client"),
    import("@inverta/api/utilities/v1/split"),
  ]);
  const into = { database: db, file, field, partitions: part, partitionsMax, extreme };
  const utilities = connectTo(SplitService, platform.address("utilities"), platform.token);
  const { job } = await utilities.splitFile({ ...from, into });
  await reportJob(platform, job, { json, wait });
}
