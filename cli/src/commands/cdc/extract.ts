import { resolve } from "node:path";
import { type Command, InvalidArgumentError, Option } from "commander";
import { addFormOptions, type FormOptions } from "../../extracts/options.ts";
import type { ExtractOutcome } from "../../extracts/run-extract.ts";
import { UsageError } from "../../failure.ts";
import { interruption } from "../../interruption.ts";
import { databaseOption, fileOption, jsonOption } from "../../options.ts";
import { note, print, printJson, printTable } from "../../output.ts";
import { counted } from "../../progress.ts";
import { addRangeOptions, type RangeOptions } from "../log/range-options.ts";

export interface ExtractOptions extends RangeOptions, FormOptions {
  file?: number[];
  position?: string;
  isn: boolean;
  phase: "1" | "2" | "both";
  input?: string;
  out: string;
  tz?: string;
  dst: boolean;
  emptyNulls: boolean;
  json: boolean;
}

const optionsOfPhase = {
  1: [
    "db",
    "position",
    "isn",
    "after",
    "fromTime",
    "afterCheckpoint",
    "until",
    "untilTime",
    "untilCheckpoint",
  ],
  2: ["input", "codePage", "ascii", "wideCodePage", "countBytes", "framing", "tz", "dst", "emptyNulls"],
};

export function register(cdc: Command): void {
  const command = cdc
    .command("extract")
    .description("write the net change of each ISN as CDCO records (ADACDC)")
    .addOption(databaseOption())
    .option("--file <list>", "file numbers, such as 1,10,20-30 (default: all)", fileList)
    .requiredOption("--out <path>", "the file to write")
    .option("--position <name>", "continue where the last run under this name ended")
    .option("--isn", "every change, and not only the last of each ISN", false)
    .addOption(
      new Option("--phase <phase>", "1 writes an extract file, and 2 turns one into output with no server")
        .choices(["1", "2", "both"])
        .default("both"),
    )
    .option("--input <path>", "for phase 2, the extract file");
  addFormOptions(addRangeOptions(command))
    .option("--tz <zone>", "the zone for TZ fields (default: UTC)")
    .option("--dst", "follow each TZ value with its daylight offset", false)
    .option("--empty-nulls", "write NC nulls as blanks or zeros, and not their records compressed", false)
    .addOption(jsonOption())
    .action(extract);
}

function fileList(text: string, earlier: number[] = []): number[] {
  const fileNumber = (part: string): number => fileOption().parseArg?.(part.trim(), 0) ?? 0;
  const files = new Set(earlier);
  for (const item of text.split(",")) {
    const [first = 0, last = first, ...more] = item.split("-").map(fileNumber);
    if (last < first || more.length > 0) throw new InvalidArgumentError("A range rises, as in 20-30.");
    for (let file = first; file <= last; file++) files.add(file);
  }
  return [...files];
}

function checkUsage({ phase, input, out, tz, dst }: ExtractOptions, command: Command): void {
  const foreign = { 1: optionsOfPhase[2], 2: optionsOfPhase[1], both: ["input"] }[phase];
  const given = command.options.find(
    (option) =>
      foreign.includes(option.attributeName()) &&
      command.getOptionValueSource(option.attributeName()) === "cli",
  );
  if (given) throw new UsageError(`${given.long} belongs to --phase ${phase === "2" ? 1 : 2}`);
  if (phase === "2" && !input) throw new UsageError("--phase 2 needs --input");
  if (out === "" || out.endsWith("/")) throw new UsageError("--out needs the name of a file");
  if (input && resolve(input) === resolve(out)) throw new UsageError("--out would replace the input");
  if (dst && tz === undefined) throw new UsageError("--dst needs --tz");
}

async function extract(options: ExtractOptions, command: Command): Promise<void> {
  checkUsage(options, command);
  const { runExtract } = await import("../../extracts/run-extract.ts");
  report(await runExtract(options, interruption()), options);
}

function report(
  { range, changesRead, records, files, warnings }: ExtractOutcome,
  { out, json }: ExtractOptions,
): void {
  for (const warning of warnings) note(`warning: ${warning}`);
  const [afterPosition, untilPosition] = [String(range.afterPosition), String(range.untilPosition)];
  if (json) {
    const { history } = range;
    printJson({
      output: out,
      history,
      afterPosition,
      untilPosition,
      changesRead: Number(changesRead),
      records,
      files,
      warnings,
    });
    return;
  }
  print(
    `Wrote ${counted(records, "record")} to ${out}, from ${counted(changesRead, "change")} after position ${afterPosition} up to ${untilPosition}.`,
  );
  if (files.length === 0) return;
  printTable(
    ["FILE", "FDT VERSION", "ADDED", "UPDATED", "DELETED", "FILE EVENTS", "STILL COMPRESSED"],
    files.map((totals) => [
      totals.file,
      totals.fdtVersions.join(),
      totals.added,
      totals.updated,
      totals.deleted,
      totals.fileEvents,
      totals.stillCompressed,
    ]),
  );
}
