import type { Command } from "commander";
import { noteMembersLeftOut } from "../../expanded-files.ts";
import { UsageError } from "../../failure.ts";
import { interruption } from "../../interruption.ts";
import { jsonOption } from "../../options.ts";
import { printJson } from "../../output.ts";
import { openPlatform } from "../../platform.ts";
import type { Delivery } from "../../post/deliver.ts";
import { addInputOptions, type InputFlags, inputOptionsOf } from "../../post/input-options.ts";
import { addLayoutOptions } from "../../post/layout-options.ts";
import { addFileChoice, addProcessingOptions, type ProfileFlags } from "../../post/profile-options.ts";
import { noteWarnings, printReport, summaryToJson } from "../../post/run-report.ts";
import { folderOption } from "./folder-option.ts";

interface RunFlags extends ProfileFlags, InputFlags {
  out: string;
  workFolder?: string;
  json: boolean;
}

export function registerRun(post: Command): void {
  const command = post
    .command("run")
    .description(
      "write files' changes, from mainframe extracts or from all that the log holds; it consumes nothing",
    );
  addProcessingOptions(addFileChoice(command))
    .addOption(folderOption("--out", "where the files go").makeOptionMandatory())
    .addOption(folderOption("--work-folder", "with --input: for the sort's spill files (default: --out)"))
    .addOption(jsonOption());
  addLayoutOptions(addInputOptions(command).optionsGroup("Layout:")).action(async (flags: RunFlags) => {
    const { summary, paths } = await run(flags);
    noteWarnings(summary);
    if (flags.json) printJson({ files: paths, ...summaryToJson(summary) });
    else printReport(summary, (summary.reports.length === 1 && paths[0]) || flags.out);
  });
}

async function run(flags: RunFlags): Promise<Delivery> {
  const { chooseProfile, planOfChosen } = await import("../../post/choose-profile.ts");
  const chosen = await chooseProfile(flags, { local: flags.input !== undefined });
  const plan = planOfChosen(chosen, flags);
  const context = {
    database: chosen.profile.database,
    files: [...plan.components.keys()],
    out: flags.out,
  };
  const inputs = await inputOptionsOf(flags, context);
  if (inputs) {
    const { runOnInputs } = await import("../../post/input-run.ts");
    return runOnInputs(inputs, plan, flags, interruption());
  }
  if (flags.workFolder !== undefined) throw new UsageError("--work-folder needs --input");
  const { runOnLog } = await import("../../post/log-run.ts");
  const platform = await openPlatform();
  await noteMembersLeftOut(platform, context.database || 1, context.files);
  return runOnLog(platform, chosen, flags.out, interruption());
}
