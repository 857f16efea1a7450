import type { ReportDefinition } from "@inverta/api/review/v1/report_definition";
import { type Command, Option } from "commander";
import { describeFailure, UsageError } from "../../failure.ts";
import { anyDatabaseOption, wholeNumber } from "../../options.ts";
import { note } from "../../output.ts";
import { connectReports } from "./report-client.ts";
import { addFormatOptions, printReportTable, type TableFormat } from "./table-output.ts";

const answerMs = 5000;
const notFoundCode = 5;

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
    .option("--report <name>", "a supplied report, or one saved on the running platform")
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

/** A running platform knows the saved reports, and the edits of the supplied ones. */
async function reportNamed(name: string): Promise<ReportDefinition | undefined> {
  try {
    const { report } = await (await connectReports()).getReport({ name }, { timeoutMs: answerMs });
    return report?.definition;
  } catch (absence) {
    if ((absence as { code?: unknown }).code === notFoundCode) throw absence;
  }
  const { findReport, suppliedReports } = await import("@inverta/review/reports");
  try {
    return findReport(suppliedReports, name);
  } catch (error) {
    throw new Error(
      `${describeFailure(error)}. A report of your own needs a running platform, or --definition`,
    );
  }
}

async function replay(paths: string[], options: ReplayOptions): Promise<void> {
  const { readDefinition } = await import("./definition-file.ts");
  const { replayFiles } = await import("@inverta/review/replay");
  const { report, rules, db, displayBy, limit, timeZone } = options;
  const definition = options.definition
    ? await readDefinition(options.definition)
    : report && (await reportNamed(report));
  if (!definition) throw new UsageError("give --report or --definition");
  const database = db || Number(definition.database) || 0;
  const view = { database, displayBy, limit, timeZone, subtotals: true };
  printReportTable(
    await replayFiles(paths, { ...definition, rules: rules ?? definition.rules }, view, note),
    options,
  );
}
