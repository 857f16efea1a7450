import type { Client } from "@connectrpc/connect";
import type { Column, ReviewService, Row, ShowReportResponse } from "@inverta/api/review/v1/review";
import type { Command } from "commander";
import { databaseOption, jsonOption } from "../../options.ts";
import { type Cell, note, print, printJson, printTable } from "../../output.ts";
import { openPlatform, type Platform } from "../../platform.ts";

export function register(program: Command): void {
  const review = program.command("review").description("statistics about the commands that were run");
  review.command("list").description("list the reports").addOption(jsonOption()).action(list);
  review
    .command("show")
    .description("show a report's rows so far")
    .argument("<report>", 'its name, such as "Summary Report by File"')
    .addOption(databaseOption())
    .addOption(jsonOption())
    .action(show);
}

async function connect(platform: Platform): Promise<Client<typeof ReviewService>> {
  const { connectTo } = await import("@inverta/service/client");
  const { ReviewService } = await import("@inverta/api/review/v1/review");
  return connectTo(ReviewService, platform.address("review"), platform.token);
}

async function list({ json }: { json: boolean }): Promise<void> {
  const { reports } = await (await connect(await openPlatform())).listReports({});
  if (json) {
    return printJson({
      reports: reports.map(({ name, description, columns }) => ({
        name,
        description,
        columns: namesOf(columns),
      })),
    });
  }
  printTable(
    ["REPORT", "SHOWS"],
    reports.map(({ name, description }) => [name, description]),
  );
}

async function show(name: string, { db, json }: { db: number; json: boolean }): Promise<void> {
  const platform = await openPlatform();
  const shown = await (await connect(platform)).showReport({ name, database: db });
  // Review cannot tell an idle database from one that does not exist; this throws for the latter.
  if (shown.rows.length === 0) platform.address("nucleus", db);

  if (json) printJson(reportJson(shown, db));
  else printReport(shown, db);
  if (shown.droppedCommands > 0n) {
    note(`Commands missing because their events were dropped: ${shown.droppedCommands}.`);
  }
  if (shown.overflowCommands > 0n) {
    note(`The report is full (INVERTA_REPORT_BYTES_MAX). Commands left out: ${shown.overflowCommands}.`);
  }
}

function namesOf(columns: Column[]): string[] {
  return columns.map(({ name }) => name);
}

function timeOf(timestamp: ShowReportResponse["firstCommandTime"]): string | null {
  return timestamp ? new Date(Number(timestamp.seconds) * 1000 + timestamp.nanos / 1e6).toISOString() : null;
}

function reportJson(shown: ShowReportResponse, db: number): object {
  const names = namesOf(shown.report?.columns ?? []);
  return {
    report: shown.report?.name,
    db,
    from: timeOf(shown.firstCommandTime),
    to: timeOf(shown.lastCommandTime),
    droppedCommands: Number(shown.droppedCommands),
    overflowCommands: Number(shown.overflowCommands),
    rows: shown.rows.map(({ cells }) =>
      Object.fromEntries(names.map((name, at) => [name, cells[at]?.value.value])),
    ),
  };
}

function printReport(shown: ShowReportResponse, db: number): void {
  const { report, rows, total } = shown;
  if (!report || !total) {
    print(`${report?.name}, database ${db}: no commands yet`);
    return;
  }
  print(
    `${report.name}, database ${db}, ${timeOf(shown.firstCommandTime)} to ${timeOf(shown.lastCommandTime)}\n`,
  );
  const lines = [...rows, total];
  // The first column is DBID, which the title states.
  const columns = report.columns.map((column, at) => formatColumn(column, at, lines)).slice(1);
  printTable(
    columns.map(([heading]) => String(heading)),
    lines.map((line, index) =>
      columns.map((cells, at) => (line === total && at === 0 ? "Total" : cells[index + 1])),
    ),
  );
}

/** A column's heading and cells. Fractions become text of one width, so that their points line up. */
function formatColumn({ name, decimals }: Column, at: number, lines: Row[]): Cell[] {
  const values = lines.map(({ cells }) => cells[at]?.value.value);
  if (decimals === 0) return [name, ...values];
  const texts = [name, ...values.map((value) => (typeof value === "number" ? value.toFixed(decimals) : ""))];
  const width = texts.reduce((widest, text) => Math.max(widest, text.length), 0);
  return texts.map((text) => text.padStart(width));
}
