import { extname } from "node:path";
import type { Names } from "@inverta/api/utilities/v1/utilities";
import { type Command, Option } from "commander";
import { openInput } from "../../input.ts";
import { databaseOption, fileOption, jsonOption } from "../../options.ts";
import { print, printJson, write } from "../../output.ts";
import { openPlatform } from "../../platform.ts";
import { counted, withProgress } from "../../progress.ts";
import { loadRecords, utilitiesOf } from "../../utilities.ts";

interface FileOptions {
  db: number;
  file: number;
  names?: "long" | "short";
  json: boolean;
}

function namesOption(description: string): Option {
  return new Option("--names <kind>", description).choices(["long", "short"]);
}

async function namesToMessage(names: FileOptions["names"]): Promise<Names> {
  const api = await import("@inverta/api/utilities/v1/utilities");
  if (names === undefined) return api.Names.UNSPECIFIED;
  return names === "long" ? api.Names.LONG : api.Names.SHORT;
}

export function register(program: Command): void {
  program
    .command("load")
    .description("add records to a file in bulk, all or none (ADALOD)")
    .argument("<path>", "JSON lines; - reads standard input")
    .addOption(databaseOption())
    .addOption(fileOption())
    .addOption(namesOption("what the keys are; needed only where one could be either"))
    .addOption(jsonOption())
    .action(load);
  program
    .command("unload")
    .description("print a file's records as JSON lines, in ISN order (ADAULD)")
    .addOption(databaseOption())
    .addOption(fileOption())
    .addOption(namesOption("short gives the FDT's names and values as stored, even with a DDM"))
    .addOption(jsonOption())
    .action(unload);
}

async function load(path: string, { db, file, names, json }: FileOptions): Promise<void> {
  if (extname(path).toLowerCase() === ".csv") {
    throw new Error(`${path}: loading CSV is not supported; give JSON lines, one object a line`);
  }
  const platform = await openPlatform();
  const target = { database: db, file, names: await namesToMessage(names) };
  const input = await openInput(path);
  try {
    const { recordsLoaded, topIsn } = await loadRecords(platform, target, input);
    if (json) printJson({ db, file, loaded: Number(recordsLoaded), topIsn: Number(topIsn) });
    else print(`Loaded ${counted(recordsLoaded, "record")} into file ${file} of database ${db}.`);
  } finally {
    // After a refusal, input that is still open would keep the command alive.
    if (path === "-") process.stdin.destroy();
  }
}

async function unload({ db, file, names }: FileOptions): Promise<void> {
  const utilities = await utilitiesOf(await openPlatform());
  const request = { database: db, file, names: await namesToMessage(names) };
  let records = 0;
  await withProgress(
    () => `Unloaded ${counted(records, "record")}…`,
    async () => {
      for await (const { data, recordCount } of utilities.unload(request)) {
        await write(data);
        records += recordCount;
      }
    },
  );
}
