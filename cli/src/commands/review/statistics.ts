import type { Client } from "@connectrpc/connect";
import type { FileSnapshot, PoolSnapshot, StatisticsService } from "@inverta/api/review/v1/statistics";
import { type Command, InvalidArgumentError, Option } from "commander";
import { UsageError } from "../../failure.ts";
import { databaseOption, fileOption, wholeNumber } from "../../options.ts";
import { isoTime, note, print, printJson } from "../../output.ts";
import { connectReview } from "./connect-review.ts";
import { type Entry, printList, type Time, timeOption } from "./list-output.ts";
import { addFormatOptions, type TableFormat } from "./table-output.ts";

interface Subject extends TableFormat {
  db: number;
  file?: number;
  pool?: string;
}

export function registerStatistics(review: Command): void {
  const command = (name: string, description: string): Command =>
    addFormatOptions(review.command(name).description(description).addOption(databaseOption()));
  const withSubject = (added: Command): Command =>
    added
      .addOption(fileOption().makeOptionMandatory(false))
      .addOption(new Option("--pool <name>", "a pool of the nucleus, such as hold-queue").conflicts("file"));

  command("snapshot", "measure the files and pools now, and keep the result").action(snapshot);
  withSubject(command("trend", "list the snapshots of a file or pool"))
    .addOption(timeOption("from", "the earliest"))
    .addOption(timeOption("to", "the latest"))
    .action(trend);
  withSubject(command("forecast", "say when files and pools will reach their limits"))
    .option("--measure <name>", "top-isn (default), records, bytes, record-bytes, index-bytes or lob-bytes")
    .option(
      "--limit <size>",
      "in place of the ISN limit or the capacity, such as 5000000 or 20GiB",
      parseSize,
    )
    .option("--days <number>", "the days of snapshots to use", wholeNumber(1, 36_500), 30)
    .action(forecast);
}

function parseSize(text: string): bigint {
  const [, digits, prefix = "", binary] = /^(\d+(?:\.\d+)?) ?(?:([kmgt])(i)?)?b?$/i.exec(text) ?? [];
  const power = prefix ? "kmgt".indexOf(prefix.toLowerCase()) + 1 : 0;
  const size = Math.round(Number(digits) * (binary ? 1024 : 1000) ** power);
  if (Number.isSafeInteger(size) && size > 0) return BigInt(size);
  throw new InvalidArgumentError("It must be a size such as 5000000, 1.5GB or 20GiB.");
}

async function connect(): Promise<Client<typeof StatisticsService>> {
  return connectReview((await import("@inverta/api/review/v1/statistics")).StatisticsService);
}

function fileEntry(file: FileSnapshot): Entry {
  const estimated = [file.recordsEstimated && "records", file.lobBytesEstimated && "lobBytes"];
  return {
    time: isoTime(file.time),
    file: file.file,
    name: file.name,
    records: Number(file.records),
    topIsn: Number(file.topIsn),
    recordBytes: Number(file.recordBytes),
    indexBytes: Number(file.indexBytes),
    lobBytes: Number(file.lobBytes),
    estimated: estimated.filter(Boolean).join(" "),
  };
}

function poolEntry({ time, pool, entries, high, capacity }: PoolSnapshot): Entry {
  return {
    time: isoTime(time),
    pool,
    entries: Number(entries),
    high: Number(high),
    capacity: Number(capacity),
  };
}

async function snapshot(options: Subject): Promise<void> {
  const taken = await (await connect()).takeSnapshot({ database: options.db });
  const files = taken.files.map(fileEntry);
  const pools = taken.pools.map(poolEntry);
  if (pools.length === 0) note("The pools are left out: the nucleus has not been heard from for a minute.");
  if (options.json) return printJson({ files, pools });
  await printList("files", files, options);
  if (options.csv) return;
  if (files.length > 0 && pools.length > 0) print();
  await printList("pools", pools, options);
}

async function trend(options: Subject & { from?: Time; to?: Time }): Promise<void> {
  if (!options.file && !options.pool) throw new UsageError("give --file or --pool");
  const { files, pools } = await (await connect()).getTrend({ ...options, database: options.db });
  const entries = [
    ...files.map((file) => ({ ...fileEntry(file), replaced: file.replaced })),
    ...pools.map(poolEntry),
  ];
  if (entries.length === 0) note('There are no snapshots. "inverta review snapshot" takes one.');
  await printList("snapshots", entries, options);
}

async function forecast(
  options: Subject & { measure?: string; limit?: bigint; days: number },
): Promise<void> {
  const { forecasts, method } = await (await connect()).getForecast({ ...options, database: options.db });
  const { OutlookSchema } = await import("@inverta/api/review/v1/statistics");
  const forPeople = !options.json && !options.csv;
  const timeOf = (time: FileSnapshot["time"]): string | null =>
    forPeople ? (isoTime(time)?.slice(0, 10) ?? null) : isoTime(time);
  const entries = forecasts.map((each) => ({
    file: each.file || null,
    name: each.name,
    measure: each.measure,
    value: each.value === undefined ? null : Number(each.value),
    limit: Number(each.limit),
    perDay: each.growthPerDay === undefined ? null : Number(each.growthPerDay.toFixed(1)),
    outlook: OutlookSchema.value[each.outlook]?.localName.toLowerCase().replaceAll("_", " ") ?? null,
    time: timeOf(each.time),
    earliest: timeOf(each.earliest),
    latest: timeOf(each.latest),
    snapshots: each.snapshots,
    notes: each.notes.join("; "),
  }));
  if (options.json) return printJson({ forecasts: entries, method });
  await printList("forecasts", entries, options);
  note(
    entries.length > 0
      ? method
      : 'There is nothing to forecast yet. "inverta review snapshot" takes a snapshot.',
  );
}
