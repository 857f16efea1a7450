import { type Command, Option } from "commander";
import { UsageError } from "../failure.ts";
import { interruption } from "../interruption.ts";
import { databaseOption, fileOption, jsonOption } from "../options.ts";
import { note, print, printJson } from "../output.ts";
import { openPlatform } from "../platform.ts";
import type { PostRun } from "../post-run.ts";
import { counted } from "../progress.ts";

export function register(program: Command): void {
  program
    .command("post")
    .description("turn logged changes into flat files (NATCDC)")
    .command("run")
    .description("write a file's changes, from all that the log holds so far; it consumes nothing")
    .addOption(databaseOption())
    .addOption(fileOption())
    .addOption(
      new Option("--mode <mode>", "which images become rows")
        .choices(["delta", "first-last", "all"])
        .default("delta"),
    )
    .addOption(
      new Option("--format <format>", "how rows are written")
        .choices(["fixed", "csv", "jsonl"])
        .default("fixed"),
    )
    .requiredOption("--out <folder>", "where the files go")
    .addOption(jsonOption())
    .action(run);
}

async function run(options: PostRun & { json: boolean }): Promise<void> {
  if (options.out === "") throw new UsageError("--out needs the name of a folder");
  const { runPostprocess } = await import("../post-run.ts");
  const { summary, paths } = await runPostprocess(await openPlatform(), options, interruption());
  for (const warning of summary.warnings) note(`warning: ${warning}`);
  const counts = Object.entries(summary.rowsWritten).map(([flag, count]) => [flag, Number(count)] as const);
  if (options.json) {
    printJson({
      files: paths,
      imagesRead: Number(summary.imagesRead),
      rowsWritten: Object.fromEntries(counts),
      history: summary.history,
      afterPosition: String(summary.afterPosition),
      untilPosition: String(summary.untilPosition),
    });
  } else {
    const rows = counts.reduce((sum, [, count]) => sum + count, 0);
    print(`Read ${counted(summary.imagesRead, "image")} and wrote ${counted(rows, "row")} to ${paths[0]}.`);
  }
}
