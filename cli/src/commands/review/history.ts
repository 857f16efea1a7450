import type { Client } from "@connectrpc/connect";
import type { HistoryService, Occurrence, ShowHistoryResponse } from "@inverta/api/review/v1/history";
import type { Command, Option } from "commander";
import { confirm, yesOption } from "../../confirm.ts";
import { anyDatabaseOption, databaseOption, jsonOption, wholeNumber } from "../../options.ts";
import { isoTime, note, print, printJson } from "../../output.ts";
import { connectReview } from "./connect-review.ts";
import { type Entry, printList, type Time, timeOption } from "./list-output.ts";
import {
  addFormatOptions,
  printReportTable,
  type TableFormat,
  tableJson,
  warningsOf,
} from "./table-output.ts";

interface RangeOptions extends TableFormat {
  db: number;
  from?: Time;
  to?: Time;
  layout?: string;
  yes?: boolean;
}

export function registerHistory(review: Command): void {
  const history = review.command("history").description("what reports have stored, interval by interval");
  const ranged = (name: string, description: string, database: Option = anyDatabaseOption()): Command =>
    history
      .command(name)
      .description(description)
      .argument("<report>", "its name")
      .addOption(database)
      .addOption(timeOption("from", "the start of the range"))
      .addOption(timeOption("to", "its end"))
      .option("--layout <digest>", "only occurrences with these fields and rules");

  addFormatOptions(history.command("list").description("list the reports that have a history")).action(list);
  addFormatOptions(ranged("dates", "list a report's occurrences")).action(dates);
  addFormatOptions(ranged("show", "show a range as one report", databaseOption()))
    .option("--each", "one table for each occurrence")
    .option("--display-by <order>", "SORTED, SORTEDDE, USAGE, SUMFIELD, DATETIME or LINEAR")
    .option("--limit <rows>", "the most rows of a table", wholeNumber(1, 99_999_999))
    .action(show);
  for (const [name, description, action] of [
    ["compress", "merge the occurrences of a range into one", compress],
    ["purge", "delete the occurrences that lie wholly in a range", purge],
  ] as const) {
    ranged(name, description).addOption(yesOption()).addOption(jsonOption()).action(action);
  }
}

async function connect(): Promise<Client<typeof HistoryService>> {
  return connectReview((await import("@inverta/api/review/v1/history")).HistoryService);
}

function rangeOf(name: string, { db, from, to, layout }: RangeOptions) {
  return { name, database: db, from, to, layout };
}

function describe(name: string, { db, from, to, layout }: RangeOptions): string {
  const time = (word: string, value?: Time): string | undefined =>
    value && `${word} ${new Date(Number(value.seconds) * 1000).toISOString()}`;
  const parts = [
    db && `in database ${db}`,
    layout && `with layout ${layout}`,
    time("from", from),
    time("to", to),
  ];
  return [`the history of "${name}"`, ...parts.filter(Boolean)].join(" ");
}

function occurrenceEntry({ database, layout, from, to, rows, commands }: Occurrence): Entry {
  return { db: database, from: isoTime(from), to: isoTime(to), layout, rows, commands: Number(commands) };
}

async function list(format: TableFormat): Promise<void> {
  const { histories } = await (await connect()).listHistory({});
  if (histories.length === 0) note("No report has stored a history.");
  const entries = histories.map(({ name, database, layout, from, to, occurrences, bytes }) => ({
    report: name,
    db: database,
    layout,
    from: isoTime(from),
    to: isoTime(to),
    occurrences,
    bytes: Number(bytes),
  }));
  await printList("histories", entries, format);
}

async function dates(name: string, options: RangeOptions): Promise<void> {
  const { occurrences } = await (await connect()).listOccurrences({ range: rangeOf(name, options) });
  await printList("occurrences", occurrences.map(occurrenceEntry), options);
}

async function show(
  name: string,
  options: RangeOptions & { each?: boolean; displayBy?: string; limit?: number },
): Promise<void> {
  const { each, displayBy, limit } = options;
  const tables = (await connect()).showHistory({ range: rangeOf(name, options), each, displayBy, limit });
  let isFirst = true;
  for await (const shown of tables) {
    if (isFirst && shown.leftOut > 0) {
      note(
        `Occurrences left out because they have other fields or rules: ${shown.leftOut}. ` +
          'Choose them with --layout; "inverta review history list" has the layouts.',
      );
    }
    await printOccurrence(shown, options, isFirst);
    isFirst = false;
  }
}

async function printOccurrence(
  { table, occurrence }: ShowHistoryResponse,
  options: TableFormat & { each?: boolean },
  isFirst: boolean,
): Promise<void> {
  if (!table || !occurrence) return;
  if (options.json) {
    printJson({ ...tableJson(table), occurrence: occurrenceEntry(occurrence) });
    for (const warning of warningsOf(table)) note(warning);
  } else if (options.csv && options.each) {
    // One CSV file for all tables, which two more columns tell apart.
    const times = { from: isoTime(occurrence.from), to: isoTime(occurrence.to) };
    const entries = table.rows
      .filter(({ subtotal }) => !subtotal)
      .map(({ cells }) => ({
        ...times,
        ...Object.fromEntries(table.columns.map(({ name }, at) => [name, cells[at]?.value.value ?? null])),
      }));
    await printList("rows", entries, options, isFirst);
    for (const warning of warningsOf(table)) note(warning);
  } else {
    if (!isFirst) print();
    if (!options.csv) print(`History from ${isoTime(occurrence.from)} to ${isoTime(occurrence.to)}`);
    printReportTable(table, options);
  }
}

async function compress(name: string, options: RangeOptions): Promise<void> {
  if (!options.yes)
    await confirm(`Compress ${describe(name, options)}? Its intervals cannot be told apart again.`);
  const { replaced, occurrences } = await (await connect()).compressHistory({
    range: rangeOf(name, options),
  });
  if (options.json) printJson({ replaced, occurrences: occurrences.map(occurrenceEntry) });
  else
    print(
      replaced ? `Merged ${replaced} occurrences into ${occurrences.length}.` : "There was nothing to merge.",
    );
}

async function purge(name: string, options: RangeOptions): Promise<void> {
  if (!options.yes) await confirm(`Delete ${describe(name, options)}?`);
  const { purged } = await (await connect()).purgeHistory({ range: rangeOf(name, options) });
  if (options.json) printJson({ purged });
  else print(`Occurrences deleted: ${purged}.`);
}
