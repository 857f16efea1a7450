import type { Command } from "commander";
import { confirm, yesOption } from "../../confirm.ts";
import { databaseNumber, jsonOption } from "../../options.ts";
import { print, printJson, printTable } from "../../output.ts";
import { partitionApi } from "./partition.ts";

export function registerAttaching(gateway: Command): void {
  gateway
    .command("attach")
    .description("reach a database of another platform, which has its own PostgreSQL and the same token")
    .requiredOption("--db <number>", "its number, here and there", databaseNumber)
    .requiredOption("--address <host:port>", "that platform's grpc endpoint; use commas for several")
    .action(async ({ db, address }: { db: number; address: string }) => {
      await (await partitionApi()).attachDatabase({
        database: { database: db, addresses: address.split(",").map((each) => each.trim()) },
      });
      print(`Database ${db} is attached.`);
    });
  gateway
    .command("attached")
    .description("list the attached databases")
    .addOption(jsonOption())
    .action(async ({ json }: { json: boolean }) => {
      const { databases } = await (await partitionApi()).listAttachedDatabases({});
      if (json)
        return printJson({
          databases: databases.map(({ database, addresses }) => ({ db: database, addresses })),
        });
      printTable(
        ["DB", "ADDRESSES"],
        databases.map(({ database, addresses }) => [database, addresses.join()]),
      );
    });
  gateway
    .command("detach")
    .description("forget an attached database")
    .requiredOption("--db <number>", "its number", databaseNumber)
    .addOption(yesOption())
    .action(async ({ db, yes }: { db: number; yes: boolean }) => {
      const api = await partitionApi();
      if (!yes) await confirm(`Detach database ${db}?`);
      await api.detachDatabase({ database: db });
      print(`Database ${db} is detached.`);
    });
}
