import { type Command, Option } from "commander";
import type { ApplyFlags } from "../../apply/run-apply.ts";
import { UsageError } from "../../failure.ts";
import { databaseOption, filesOption, jsonOption, wholeNumber } from "../../options.ts";
import { addInputOptions, inputFlags } from "../../post/input-options.ts";
import { folderOption } from "../post/folder-option.ts";

/** Plain ADASEL output has no times, by which extracts are told apart and put in order. */
const formats = ["adacdc", "adasel-extended", "adasel-loginfo"];
/** Those for unloads; and those for rejects, since a record left out would make the file differ from its source. */
const flagsLeftOut = ["--record-length", "--byte-order", "--always-counts", "--max-rejects", "--reject-file"];
const batchRecordsMax = 10_000;

function extractFlags(): Option[] {
  const options = inputFlags().filter(({ long = "" }) => !flagsLeftOut.includes(long));
  for (const option of options) {
    if (option.long === "--input")
      option.description = "an extract, or - for standard input; repeat it, oldest first";
    if (option.long === "--input-format") option.choices(formats);
    if (option.long === "--input-framing") option.choices(["rdw", "blocked", "none"]);
    if (option.long === "--fdt") option.description += " (default: the file's own)";
  }
  return options;
}

export function registerApply(program: Command): void {
  const command = program
    .command("apply")
    .description("bring loaded files up to date from ADACDC or ADASEL extracts; safe to run again")
    .addOption(databaseOption())
    .addOption(filesOption())
    .addOption(new Option("--status", "only show what has been applied").conflicts("input"))
    .option("--empty-nulls", "take blanks or zeros in an NC field for a null")
    .option("--keep-large-values", "keep the stored LB value where an extract has only a reference")
    .option(
      "--reloaded",
      "pass over the first extract's utility runs and what precedes them; the file has all that",
    )
    .option("--rewind", "forget what has been applied, and apply these extracts even if they are older")
    .addOption(
      new Option("--batch <records>", "records in a transaction")
        .default(1000)
        .argParser(wholeNumber(1, batchRecordsMax)),
    )
    .addOption(folderOption("--work-folder", "for spill files (default: the temporary folder)"))
    .addOption(jsonOption());
  addInputOptions(command, extractFlags()).action(async (flags: ApplyFlags & { status?: boolean }) => {
    if (flags.status) return (await import("../../apply/status.ts")).showStatus(flags);
    if (!flags.input) throw new UsageError("give extracts with --input, or --status");
    if (!flags.inputFormat)
      throw new UsageError(`--input needs --input-format: one of ${formats.join(", ")}`);
    return (await import("../../apply/run-apply.ts")).runApply(flags);
  });
}
