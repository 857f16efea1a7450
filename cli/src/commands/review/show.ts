import { setTimeout } from "node:timers/promises";
import type { MessageInitShape } from "@bufbuild/protobuf";
import type {
  ReportTable,
  StartedReport,
  WatchReportRequestSchema,
  WatchReportResponse,
} from "@inverta/api/review/v1/review";
import type { Command } from "commander";
import { interruption } from "../../interruption.ts";
import { wholeNumber } from "../../options.ts";
import { note, print } from "../../output.ts";
import { openPlatform } from "../../platform.ts";
import { withProgress } from "../../progress.ts";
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
const retryMs = 500;
/** Canceled, Aborted and Unavailable: what a call gets when its service dies under it, stops or is not there. */
const absenceCodes: unknown[] = [1, 10, 14];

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
  if (!options.watch) {
    const shown = await withProgress(
      () => 'The review service has not answered yet; see "inverta status"…',
      () => client.showReport(request),
    );
    return printShown(shown, options, false);
  }
  for await (const shown of watch({ show: request, intervalMs: options.every * 1000 })) {
    await printShown(shown, options, redraws);
    if (!redraws && !options.json) print();
  }
}

/** Until Ctrl-C. A live view that has begun outlasts a restart of the service, as its report does. */
async function* watch(
  request: MessageInitShape<typeof WatchReportRequestSchema>,
): AsyncGenerator<WatchReportResponse> {
  const signal = interruption();
  let state: "starting" | "showing" | "waiting" = "starting";
  while (!signal.aborted) {
    try {
      for await (const shown of (await connectReports()).watchReport(request, { signal })) {
        state = "showing";
        yield shown;
      }
    } catch (error) {
      if (signal.aborted) return;
      if (state === "starting" || !absenceCodes.includes((error as { code?: unknown }).code)) throw error;
    }
    if (state === "showing") note("The review service is away; waiting for it…");
    state = "waiting";
    await setTimeout(retryMs, undefined, { signal }).catch(() => {});
  }
}
