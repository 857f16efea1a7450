import type { ReportTable, StartedReport } from "@inverta/api/review/v1/review";
import type { Command } from "commander";
import { interruption } from "../../interruption.ts";
import { wholeNumber } from "../../options.ts";
import { note, print } from "../../output.ts";
import { openPlatform } from "../../platform.ts";
import { connectReports, databaseOrAllOption, reportHelp, stateName } from "./report-client.ts";
import {
  addFormatOptions,
  printReportTable,
  type TableFormat,
  tableText,
  warningsOf,
} from "./table-output.ts";

const clearScreen = "\x1b[H\x1b[2J";
/** For the title, headings, total and notes. */
const linesBesideRows = 10;

interface ShowOptions extends TableFormat {
  db?: number;
  by?: string;
  limit?: number;
  subtotals: boolean;
  watch?: boolean;
  every: number;
}

export function registerShow(review: Command): void {
  addFormatOptions(review.command("show"))
    .description("show a started report's rows so far")
    .argument("<report>", reportHelp)
    .addOption(databaseOrAllOption("the database to show (default: the report's own, or 1)"))
    .option("--by <order>", "SORTED, SORTEDDE, USAGE, SUMFIELD, DATETIME or LINEAR")
    .option("--limit <rows>", "show at most this many rows", wholeNumber(1, 2 ** 32 - 1))
    .option("--no-subtotals", "leave out the subtotals")
    .option("--watch", "show it again whenever it changes, until Ctrl-C")
    .option("--every <seconds>", "how often --watch looks", wholeNumber(1, 3600), 1)
    .action(show);
}

function stateNotes(report: StartedReport | undefined): string[] {
  const state = report && stateName(report.state);
  return state && state !== "active" ? [`The report is ${state}, and counts nothing.`] : [];
}

async function printShown(
  { table, report }: { table?: ReportTable | undefined; report?: StartedReport | undefined },
  options: ShowOptions,
  redraws: boolean,
): Promise<void> {
  if (!table) return;
  // Review cannot tell an idle database from one that does not exist; this throws for the latter.
  if (!table.firstCommandTime && table.database) (await openPlatform()).address("nucleus", table.database);
  if (redraws) {
    print([clearScreen + tableText(table), ...warningsOf(table), ...stateNotes(report)].join("\n"));
    return;
  }
  printReportTable(table, options);
  for (const line of stateNotes(report)) note(line);
}

async function show(name: string, options: ShowOptions): Promise<void> {
  const client = await connectReports();
  const isText = !options.json && !options.csv;
  const redraws = Boolean(options.watch && isText && process.stdout.isTTY);
  const request = {
    name,
    database: options.db,
    allDatabases: options.db === 0,
    displayBy: options.by,
    limit: options.limit ?? (redraws ? Math.max(1, (process.stdout.rows || 24) - linesBesideRows) : 0),
    subtotals: options.subtotals && isText && !redraws,
  };
  if (!options.watch) return printShown(await client.showReport(request), options, false);

  const signal = interruption();
  try {
    for await (const shown of client.watchReport(
      { show: request, intervalMs: options.every * 1000 },
      { signal },
    )) {
      await printShown(shown, options, redraws);
      if (!redraws && !options.json) print();
    }
  } catch (error) {
    if (!signal.aborted) throw error;
  }
}
