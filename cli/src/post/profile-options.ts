// The flags that stand for a profile's options, other than those of the layout.
import { type Command, InvalidArgumentError, Option } from "commander";
import { databaseOption, filesOption, wholeNumber } from "../options.ts";
import type { LayoutFlags } from "./layout-options.ts";

export const modes = ["delta", "first-last", "all"] as const;
export const formats = ["fixed", "csv", "jsonl", "parquet"] as const;
export const utilityRuns = ["stop", "report"] as const;

type Chain = { file: number; minIsn: number }[];

export interface ProfileFlags extends LayoutFlags {
  profile?: string;
  db?: number;
  file?: number[];
  expanded?: Chain[];
  logicalIsns?: boolean;
  mode?: (typeof modes)[number];
  format?: (typeof formats)[number];
  outputName?: string;
  combined?: string;
  utilityRuns?: (typeof utilityRuns)[number];
  schedule?: string;
  timeZone?: string;
  keepDays?: number;
  keepRuns?: number;
}

/** Which files are read. No flag has a default, which would override the profile. */
export function addFileChoice(command: Command): Command {
  return command
    .option(
      "--profile <profile>",
      "take options from a JSON file, or from a saved profile; flags override it",
    )
    .addOption(databaseOption().default(undefined))
    .addOption(filesOption().makeOptionMandatory(false))
    .option(
      "--expanded <components>",
      "an expanded file as FILE:MINISN,FILE:MINISN…, the anchor first; may be repeated",
      (text: string, earlier: Chain[] = []) => [...earlier, chainOf(text)],
    )
    .option("--logical-isns", "the input has the logical ISNs of expanded files already");
}

export function addProcessingOptions(command: Command): Command {
  return command
    .addOption(new Option("--mode <mode>", "which images become rows (default: delta)").choices(modes))
    .addOption(new Option("--format <format>", "how rows are written (default: fixed)").choices(formats))
    .option(
      "--output-name <name>",
      "what outputs are called, with &&DBID, &&FNR, &&PROFILE, &&DATE and &&TIME",
    )
    .option("--combined <name>", "put the rows of all files into this one, with headers and trailers")
    .addOption(utilityRunsOption());
}

export function utilityRunsOption(): Option {
  const help = "at a load, refresh or delete of a file (default: a job stops, other runs report)";
  return new Option("--utility-runs <action>", help).choices(utilityRuns);
}

export function addJobOptions(command: Command): Command {
  return command
    .option("--schedule <cron>", 'when it runs, such as "30 2 * * *"')
    .option("--time-zone <zone>", "of the schedule (default: UTC)")
    .option(
      "--keep-days <days>",
      "how long runs and their files are kept (default: 30)",
      wholeNumber(1, 36_500),
    )
    .option("--keep-runs <count>", "how many finished runs are kept (default: 1000)", wholeNumber(1, 36_500));
}

/** The value of the API's enum, which lists its choices in the same order after one for "not stated". */
export function enumValueOf<Value extends number>(
  choices: readonly string[],
  choice: string | undefined,
): Value {
  return (choice === undefined ? 0 : choices.indexOf(choice) + 1) as Value;
}

function chainOf(text: string): Chain {
  return text.split(",").map((item) => {
    const [, file, minIsn] = /^\s*(\d+):(\d+)\s*$/.exec(item) ?? [];
    if (!file || !minIsn) throw new InvalidArgumentError("It must be like 11:1,12:1000001.");
    return { file: wholeNumber(1, 32_000)(file), minIsn: wholeNumber(1, 2 ** 32 - 1)(minIsn) };
  });
}
