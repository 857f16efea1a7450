import type { DumpedValue, DumpRecordsResponse } from "@inverta/api/utilities/v1/inspection";
import { type Command, Option } from "commander";
import { databaseOption, fileOption, jsonOption } from "../../options.ts";
import { formatTable, write } from "../../output.ts";
import { connectUtility } from "./connect.ts";
import { hex, hexLines, placeOf, shortened, valueJson } from "./dump-text.ts";
import { type IsnRange, parseIsnRange } from "./options.ts";

interface RecordOptions {
  db: number;
  file: number;
  isn: IsnRange;
  json: boolean;
}

export function registerRecord(inspect: Command): void {
  inspect
    .command("record")
    .description("dump records field by field, with their index entries and images (ADAICK DSCHECK)")
    .addOption(databaseOption())
    .addOption(fileOption())
    .addOption(
      new Option("--isn <range>", "an ISN, or a range such as 10-20")
        .argParser(parseIsnRange)
        .makeOptionMandatory(),
    )
    .addOption(jsonOption())
    .action(dump);
}

async function dump({ db, file, isn, json }: RecordOptions): Promise<void> {
  const { InspectionService } = await import("@inverta/api/utilities/v1/inspection");
  let count = 0;
  for await (const record of (await connectUtility(InspectionService)).dumpRecords({
    database: db,
    file,
    ...isn,
  })) {
    await write(`${json ? jsonOf(record) : (count > 0 ? "\n" : "") + textOf(record)}\n`);
    count++;
  }
  const chosen = isn.fromIsn === isn.toIsn ? `with ISN ${isn.fromIsn}` : "in that range";
  if (count === 0) throw new Error(`file ${file} has no record ${chosen}`);
}

function jsonOf({ isn, fdtVersion, values, entries, image, damage }: DumpRecordsResponse): string {
  return JSON.stringify({
    ...{ isn: Number(isn), fdtVersion, damage: damage || undefined },
    ...{ values: values.map(valueJson), entries: entries.map(valueJson), imageHex: hex(image) },
  });
}

function textOf({ isn, fdtVersion, values, entries, image, damage }: DumpRecordsResponse): string {
  const table = (headings: string[], rows: DumpedValue[]): string | false =>
    rows.length > 0 &&
    formatTable(
      headings,
      rows.map((row) => [placeOf(row), shortened(row.value), shortened(hex(row.stored))]),
    );
  const parts = [
    damage,
    table(["FIELD", "VALUE", "STORED"], values),
    table(["DESCRIPTOR", "VALUE", "KEY"], entries),
    hexLines(image).join("\n"),
  ];
  const body = parts
    .filter(Boolean)
    .join("\n\n")
    .replace(/^(?=.)/gm, "  ");
  return `ISN ${isn}: ${image.length} bytes, FDT version ${fdtVersion || "unknown"}\n${body}`;
}
