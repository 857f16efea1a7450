import { type Command, Option } from "commander";
import { describeHolds, holdsAsJson } from "../holds.ts";
import { databaseOption, fileOption, jsonOption, wholeNumber } from "../options.ts";
import { print } from "../output.ts";
import { openPlatform } from "../platform.ts";
import { printable } from "../terminal.ts";

interface HoldsOptions {
  db: number;
  file?: number;
  all: boolean;
  limit: number;
  json: boolean;
}

export function register(program: Command): void {
  program
    .command("holds")
    .description("show who holds a record that others wait for, and who waits")
    .addOption(databaseOption())
    .addOption(fileOption().makeOptionMandatory(false))
    .option("--all", "also the held records that nobody waits for", false)
    .addOption(
      new Option("--limit <number>", "the most records to show").default(20).argParser(wholeNumber(1, 1000)),
    )
    .addOption(jsonOption())
    .action(showHolds);
}

async function showHolds({ db, file, all, limit, json }: HoldsOptions): Promise<void> {
  const [platform, { connectTo }, { OperatorService }] = await Promise.all([
    openPlatform(),
    import("@inverta/service/client"),
    import("@inverta/api/nucleus/v1/operator"),
  ]);
  const operator = connectTo(OperatorService, platform.address("nucleus", db), platform.token);
  const holds = await operator.listHolds({ file, all, limit });
  if (json) print(printable(JSON.stringify(holdsAsJson(db, holds))));
  else print(describeHolds(holds));
}
