import type { Command } from "commander";
import { addFormOptions, type FormOptions } from "../../extracts/options.ts";
import { interruption } from "../../interruption.ts";
import { databaseOption, fileOption, jsonOption } from "../../options.ts";
import { note, print, printJson } from "../../output.ts";
import { counted } from "../../progress.ts";
import { addRangeOptions, type RangeOptions } from "../log/range-options.ts";

export interface SelectOptions extends RangeOptions, FormOptions {
  out?: string;
  checkpointFile?: number;
  json: boolean;
}

export function register(cdc: Command): void {
  const command = cdc
    .command("select")
    .description("display or write logged images that SELECT statements choose (ADASEL)")
    .argument("<path>", "the file of statements, or - for standard input")
    .addOption(databaseOption())
    .option("--out <folder>", "where the files EXPA1 to EXPA20 go")
    .option("--checkpoint-file <number>", "the file number that selects C5 data (default: 0)", (text) =>
      fileOption().parseArg?.(text, 0),
    );
  addFormOptions(addRangeOptions(command)).addOption(jsonOption()).action(select);
}

async function select(path: string, options: SelectOptions): Promise<void> {
  const { runSelection } = await import("../../extracts/run-selection.ts");
  const { plan, summary, paths } = await runSelection(path, options, interruption());
  const { imagesRead, imagesDisplayed, recordsWritten, warnings } = summary;
  for (const warning of warnings) note(`warning: ${warning}`);
  const outputs = paths.map((path, at) => ({ path, records: Number(recordsWritten[plan.outputs[at] ?? 0]) }));
  if (options.json) {
    printJson({
      test: plan.test,
      history: plan.range?.history,
      afterPosition: String(plan.range?.afterPosition),
      untilPosition: String(plan.range?.untilPosition),
      imagesRead: Number(imagesRead),
      imagesDisplayed: Number(imagesDisplayed),
      outputs,
      warnings,
    });
  } else if (plan.test) print("The statements are correct.");
  else {
    // Standard output is the report's alone.
    note(`Read ${counted(imagesRead, "image")} and displayed ${imagesDisplayed.toLocaleString("en-US")}.`);
    for (const { path, records } of outputs) note(`Wrote ${counted(records, "record")} to ${path}.`);
  }
}
