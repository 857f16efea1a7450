import { setTimeout } from "node:timers/promises";
import type { Client } from "@connectrpc/connect";
import type { Database, DatabaseService } from "@inverta/api/utilities/v1/database";
import { type Command, Option } from "commander";
import { confirm, yesOption } from "../confirm.ts";
import { databaseOption, jsonOption } from "../options.ts";
import { note, print, printJson, printTable } from "../output.ts";
import { openPlatform, type Platform } from "../platform.ts";

interface CreateOptions {
  db: number;
  name?: string;
  edition: "open" | "mainframe";
  json: boolean;
}

interface DatabaseRow {
  db: number;
  name: string;
  edition: string;
  callAddress: string | null;
}

const statusLagMsMax = 60_000;
const statusIntervalMs = 20;

export function register(program: Command): void {
  const databases = program.command("db").description("the databases of the platform");
  databases
    .command("create")
    .description("create an empty database and start its nucleus")
    .addOption(databaseOption())
    .option("--name <name>", "up to 32 letters, digits, hyphens and underscores")
    .addOption(
      new Option("--edition <edition>", "whose rules and encoding it follows")
        .choices(["open", "mainframe"])
        .default("open"),
    )
    .addOption(jsonOption())
    .action(create);
  databases.command("list").description("list the databases").addOption(jsonOption()).action(list);
  databases
    .command("rename")
    .description("give a database another name (ADADBS RENAME)")
    .argument("<name>", "up to 32 letters, digits, hyphens and underscores")
    .addOption(databaseOption())
    .addOption(jsonOption())
    .action(rename);
  databases
    .command("delete")
    .description("delete a database with its files; its archive and its saves stay")
    .addOption(databaseOption().default(undefined).makeOptionMandatory())
    .addOption(yesOption())
    .addOption(jsonOption())
    .action(remove);
}

export async function databasesOf(platform: Platform): Promise<Client<typeof DatabaseService>> {
  const [{ connectTo }, api] = await Promise.all([
    import("@inverta/service/client"),
    import("@inverta/api/utilities/v1/database"),
  ]);
  return connectTo(api.DatabaseService, platform.address("utilities"), platform.token);
}

async function create({ db, name, edition, json }: CreateOptions): Promise<void> {
  const { Edition } = await import("@inverta/api/catalog/v1/catalog");
  const platform = await openPlatform();
  const { database } = await (await databasesOf(platform)).createDatabase({
    number: db,
    name,
    edition: edition === "mainframe" ? Edition.MAINFRAME : Edition.OPEN,
  });
  await shownAsReady(platform, db);
  if (json) printJson(database && (await rowOf(database)));
  else print(`Created database ${db} (${edition} edition).`);
}

/** The supervisor records a nucleus as ready a moment after it has begun to answer. One that a restore ended must start first. */
export async function shownAsReady(platform: Platform, db: number): Promise<void> {
  const deadlineMs = performance.now() + statusLagMsMax;
  while ((await platform.nucleusState(db)) !== "ready") {
    if (performance.now() > deadlineMs) {
      throw new Error(`database ${db} is there, but its nucleus is not ready (see "inverta status")`);
    }
    await setTimeout(statusIntervalMs);
  }
}

async function rename(name: string, { db, json }: { db: number; json: boolean }): Promise<void> {
  await (await databasesOf(await openPlatform())).renameDatabase({ number: db, name });
  if (json) printJson({ db, name });
  else print(`Database ${db} is now ${name}.`);
}

async function remove({ db, yes, json }: { db: number; yes: boolean; json: boolean }): Promise<void> {
  const databases = await databasesOf(await openPlatform());
  if (!yes) await confirm(`Delete database ${db} with all its files?`);
  const { warning } = await databases.deleteDatabase({ number: db });
  if (warning) note(warning);
  if (json) printJson({ db, deleted: true });
  else print(`Deleted database ${db}.`);
}

async function list({ json }: { json: boolean }): Promise<void> {
  const { databases } = await (await databasesOf(await openPlatform())).listDatabases({});
  const rows = await Promise.all(databases.map(rowOf));
  if (json) printJson({ databases: rows });
  else printTable(["DB", "NAME", "EDITION", "DIRECT CALLS"], rows.map(Object.values));
}

async function rowOf({ number, name, edition, callAddress }: Database): Promise<DatabaseRow> {
  const { Edition } = await import("@inverta/api/catalog/v1/catalog");
  return {
    db: number,
    name,
    edition: edition === Edition.MAINFRAME ? "mainframe" : "open",
    callAddress: callAddress || null,
  };
}
