import type { IndexValue } from "@inverta/api/utilities/v1/inspection";
import { type Command, InvalidArgumentError, Option } from "commander";
import { databaseOption, fileOption, jsonOption, wholeNumber } from "../../options.ts";
import { type Cell, note, printJson, printTable } from "../../output.ts";
import { connectUtility } from "./connect.ts";
import { hex, shortened } from "./dump-text.ts";
import { addDescriptors } from "./options.ts";

interface FileOptions {
  db: number;
  file: number;
  json: boolean;
}

interface ValueOptions extends FileOptions {
  descriptor: string;
  from?: string;
  fromKey?: Buffer;
  limit: number;
  isns?: number;
  top?: boolean;
}

const barWidth = 40;

export function registerIndex(inspect: Command): void {
  const aboutFile = (name: string, description: string): Command =>
    inspect.command(name).description(description).addOption(databaseOption()).addOption(fileOption());
  const aboutValues = (name: string, description: string): Command =>
    aboutFile(name, description)
      .requiredOption("--descriptor <name>", "its short name")
      .option("--from <value>", "start with this text or number")
      .addOption(new Option("--from-key <hex>", "start with this key").argParser(parseKey).conflicts("from"))
      .option("--limit <count>", "the most values to show", wholeNumber(1, 10_000), 100);
  aboutValues("index", "dump a descriptor's values with their keys and ISNs (ADAICK NIPRINT)")
    .option("--isns <count>", "the most ISNs to show for a value", wholeNumber(0, 1000), 10)
    .addOption(jsonOption())
    .action((options: ValueOptions) => showValues(options, ["KEY", "ISNS"], keyAndIsns));
  aboutValues("histogram", "show how many records have each value of a descriptor")
    .option("--top", "the most frequent values first")
    .addOption(jsonOption())
    .action((options: ValueOptions) => showValues(options, [""], bar));
  aboutFile("descriptors", "show the size of each inverted list (ADAINV SUMMARY)")
    .option("--descriptor <names>", "only these, such as AA,AE", addDescriptors)
    .addOption(jsonOption())
    .action(summarize);
}

function parseKey(text: string): Buffer {
  if (!/^([\da-f]{2})+$/i.test(text))
    throw new InvalidArgumentError("It must be pairs of hexadecimal digits.");
  return Buffer.from(text, "hex");
}

function keyAndIsns({ value, isns, count }: IndexValue): Cell[] {
  return [value && shortened(hex(value.stored)), `${isns.join(" ")}${isns.length < count ? " …" : ""}`];
}

function bar({ count }: IndexValue, countMax: number): Cell[] {
  return ["█".repeat(Math.ceil((Number(count) * barWidth) / countMax))];
}

async function showValues(
  { db, file, descriptor, from, fromKey, limit, isns, top, json }: ValueOptions,
  headings: string[],
  cellsOf: (value: IndexValue, countMax: number) => Cell[],
): Promise<void> {
  const { InspectionService } = await import("@inverta/api/utilities/v1/inspection");
  const { values, more } = await (await connectUtility(InspectionService)).dumpIndex({
    ...{ database: db, file, descriptor, limit, fromKey },
    ...{ fromValue: from, isnsMax: isns, byCount: top },
  });
  if (json) {
    const listed = values.map(({ value, count, isns: found }) => ({
      ...{ value: value?.value, occurrence: value?.occurrence || undefined, count: Number(count) },
      ...{ keyHex: value && hex(value.stored), isns: isns ? found.map(Number) : undefined },
    }));
    return printJson({ values: listed, more });
  }
  const isPeriodic = values.some(({ value }) => value?.occurrence);
  const countMax = Math.max(...values.map(({ count }) => Number(count)));
  printTable(
    ["VALUE", ...(isPeriodic ? ["OCCURRENCE"] : []), "RECORDS", ...headings],
    values.map((row) => [
      shortened(row.value?.value ?? ""),
      ...(isPeriodic ? [row.value?.occurrence] : []),
      ...[row.count, ...cellsOf(row, countMax)],
    ]),
  );
  if (more) note(`More values follow. Raise --limit${top ? "" : ", or go on with --from"}.`);
}

async function summarize({
  db,
  file,
  descriptor,
  json,
}: FileOptions & { descriptor?: string[] }): Promise<void> {
  const { InspectionService } = await import("@inverta/api/utilities/v1/inspection");
  const service = await connectUtility(InspectionService);
  const { descriptors } = await service.summarizeIndex({ database: db, file, descriptors: descriptor });
  const rows = descriptors.map((summary) => ({
    name: summary.name,
    entries: Number(summary.entries),
    values: Number(summary.values),
    entriesOfValueMax: Number(summary.entriesOfValueMax),
    keyBytes: Number(summary.keyBytes),
    keyBytesMax: summary.keyBytesMax,
  }));
  if (json) return printJson({ descriptors: rows });
  printTable(
    ["DESCRIPTOR", "ENTRIES", "VALUES", "MOST FOR ONE", "KEY BYTES", "LONGEST KEY"],
    rows.map(Object.values),
  );
}
