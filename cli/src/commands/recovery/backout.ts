import { type Command, Option } from "commander";
import { confirm, yesOption } from "../../confirm.ts";
import { UsageError } from "../../failure.ts";
import { noWaitOption, reportJob } from "../../jobs.ts";
import { databaseOption, jsonOption } from "../../options.ts";
import { openPlatform } from "../../platform.ts";
import { addRangeOptions, type RangeOptions } from "../log/range-options.ts";
import { recoveryOf } from "./client.ts";
import { endOf, fileListOption, startOf } from "./options.ts";

interface BackoutOptions extends RangeOptions {
  file?: number[];
  user?: string[];
  onConflict: "stop" | "skip" | "overwrite";
  dryRun: boolean;
  yes: boolean;
  wait: boolean;
  json: boolean;
}

export function registerBackout(program: Command): void {
  addRangeOptions(
    program.command("backout").description("undo committed transactions by new ones (ADARES BACKOUT)"),
  )
    .addOption(databaseOption())
    .addOption(fileListOption("--file <number>", "only the changes of this file; repeat it, or use commas"))
    .option(
      "--user <id>",
      "only the transactions of this user ID (ETID); repeat it for several",
      (id, earlier: string[] = []) => [...earlier, id],
    )
    .addOption(
      new Option("--on-conflict <rule>", "for a transaction whose records have been changed since")
        .choices(["stop", "skip", "overwrite"])
        .default("stop"),
    )
    .option("--dry-run", "only report (TEST)", false)
    .addOption(yesOption())
    .addOption(noWaitOption())
    .addOption(jsonOption())
    .action(backout);
}

async function backout(options: BackoutOptions): Promise<void> {
  const { db, file: files, user: users, dryRun } = options;
  const after = startOf(options);
  if (!after) throw new UsageError("give the start: --after, --from-time or --after-checkpoint");
  if (users?.includes("")) throw new UsageError("--user must not be empty");
  const [platform, { ConflictRule }] = await Promise.all([
    openPlatform(),
    import("@inverta/api/utilities/v1/recovery"),
  ]);
  if (!dryRun && !options.yes) await confirm(`Undo these transactions in database ${db}?`);
  const onConflict = { stop: ConflictRule.STOP, skip: ConflictRule.SKIP, overwrite: ConflictRule.OVERWRITE }[
    options.onConflict
  ];
  const request = { database: db, after, until: endOf(options), files, users, onConflict, dryRun };
  await reportJob(platform, (await (await recoveryOf(platform)).backout(request)).job, options);
}
