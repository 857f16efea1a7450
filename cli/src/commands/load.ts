import { extname } from "node:path";
import { type Command, Option } from "commander";
import { openInput } from "../input.ts";
import { databaseOption, fileOption, jsonOption } from "../options.ts";
import { print, printJson, write } from "../output.ts";
import { openPlatform } from "../platform.ts";
import { counted, withProgress } from "../progress.ts";
import { loadRecords, utilitiesOf } from "../utilities.ts";

interface FileOptions {
  db: number;
  file: number;
  json: boolean;
}

export function register(program: Command): void {
  program
    .command("load")
    .description("add records to a file in bulk, all or none (ADALOD)")
    .argument("<path>", "JSON lines; - reads standard input")
    .addOption(databaseOption())
    .addOption(fileOption())
    .addOption(jsonOption())
    .action(load);
  program
    .command("unload")
    .description("print a file's records as JSON lines, in ISN order (ADAULD)")
    .addOption(databaseOption())
    .addOption(fileOption())
    .addOption(new Option("--names <kind>", "the field names to use as keys").choices(["short"]))
    .addOption(jsonOption())
    .action(unload);
}

async function load(path: string, { db, file, json }: FileOptions): Promise<void> {
  if (extname(path).toLowerCase() === ".csv") {
    throw new Error(`${path}: loading CSV is not supported; give JSON lines, one object a line`);
  }
  const platform = await openPlatform();
  const input = await openInput(path);
  try {
    const { recordsLoaded, topIsn } = await loadRecords(platform, { database: db, file }, input);
    if (json) printJson({ db, file, loaded: Number(recordsLoaded), topIsn: Number(topIsn) });
    else print(`Loaded ${counted(recordsLoaded, "record")} into file ${file} of database ${db}.`);
  } finally {
    // After a refusal, input that is still open would keep the command alive.
    if (path === "-") process.stdin.destroy();
  }
}

async function unload({ db, file }: FileOptions): Promise<void> {
  const utilities = await utilitiesOf(await openPlatform());
  let records = 0;
  await withProgress(
    () => `Unloaded ${counted(records, "record")}…`,
    async () => {
      for await (const { data, recordCount } of utilities.unload({ database: db, file })) {
        await write(data);
        records += recordCount;
      }
    },
  );
}
