import { type Command, Option } from "commander";
import { UsageError } from "../../failure.ts";
import { anyDatabaseOption, wholeNumber } from "../../options.ts";
import { note } from "../../output.ts";
import { addFormatOptions, printReportTable, type TableFormat } from "./table-output.ts";

interface ReplayOptions extends TableFormat {
  report?: string;
  definition?: string;
  rules?: string;
  db: number;
  displayBy?: string;
  limit?: number;
  timeZone?: string;
}

export function registerReplay(review: Command): void {
  addFormatOptions(review.command("replay"))
    .description("run command log files through a report, with no server")
    .argument("<file...>", "the .clog files, oldest first")
    .option("--report <name>", "a supplied report")
    .addOption(
      new Option("--definition <path>", 'a definition, as "review export" writes it').conflicts("report"),
    )
    .option("--rules <rules>", "in place of the definition's")
    .addOption(anyDatabaseOption())
    .option("--display-by <order>", "SORTED, SORTEDDE, USAGE, SUMFIELD, DATETIME or LINEAR")
    .option("--limit <rows>", "the most rows to show", wholeNumber(1, 99_999_999))
    .option("--time-zone <name>", "for fields such as HOUR and DATE (default: UTC)")
    .action(replay);
}

async function replay(paths: string[], options: ReplayOptions): Promise<void> {
  const { findReport, suppliedReports } = await import("@inverta/review/reports");
  const { readDefinition } = await import("./definition-file.ts");
  const { replayFiles } = await import("@inverta/review/replay");
  const { report, rules, db, displayBy, limit, timeZone } = options;
  const definition = options.definition
    ? await readDefinition(options.definition)
    : report && findReport(suppliedReports, report);
  if (!definition) throw new UsageError("give --report or --definition");
  const database = db || Number(definition.database) || 0;
  const view = { database, displayBy, limit, timeZone, subtotals: true };
  printReportTable(
    await replayFiles(paths, { ...definition, rules: rules ?? definition.rules }, view, note),
    options,
  );
}
