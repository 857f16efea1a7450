import { type Command, InvalidArgumentError, Option } from "commander";
import { yesOption } from "../../confirm.ts";
import { anyDatabaseOption, databaseOption, filesOption, jsonOption, wholeNumber } from "../../options.ts";
import { compare } from "../../targets/compare.ts";
import { add, list, pause, reload, remove, resume, setUrl, status } from "../../targets/manage.ts";

export function register(cdc: Command): void {
  const target = cdc.command("target").description("keep PostgreSQL tables in step with files");
  const named = (name: string, description: string): Command =>
    target
      .command(name)
      .description(description)
      .argument("<name>", "the target")
      .addOption(anyDatabaseOption())
      .addOption(jsonOption());
  target
    .command("add")
    .description("create tables for some files, load them, and keep them in step")
    .argument("<name>", "letters, digits, hyphens and underscores")
    .addOption(filesOption())
    .addOption(urlOption())
    .requiredOption("--schema <name>", "the schema of the tables; created if need be")
    .option(
      "--flatten <[file:]field=count>",
      "put a field's first values in columns; repeatable",
      parseFlattening,
    )
    .option("--value-bytes-max <number>", "leave out LB values that are longer", wholeNumber(1, 2 ** 32 - 1))
    .addOption(noWaitOption())
    .addOption(databaseOption())
    .addOption(jsonOption())
    .action(add);
  target
    .command("list")
    .description("list the targets, with position and lag")
    .addOption(anyDatabaseOption())
    .addOption(jsonOption())
    .action(list);
  named("status", "show a target's position, lag, tables and problem")
    .option("--wait", "first wait until it holds all that is committed")
    .action(status);
  named("compare", "prove a target equal to its files, or list the ISNs that differ").action(compare);
  named("pause", "stop applying changes; the log is kept").action(pause);
  named("resume", "go on from where it stopped").addOption(noWaitOption()).action(resume);
  named("reload", "fill the tables afresh, and go on from there").addOption(noWaitOption()).action(reload);
  named("set-url", "change the password or the server")
    .addOption(urlOption())
    .addOption(noWaitOption())
    .action(setUrl);
  named("remove", "delete a target; its tables stay")
    .option("--drop-tables", "drop the tables that it created, too")
    .addOption(yesOption())
    .action(remove);
}

function urlOption(): Option {
  return new Option("--url <url>", "postgres://user:password@host:port/database")
    .env("INVERTA_TARGET_URL")
    .makeOptionMandatory();
}

function noWaitOption(): Option {
  return new Option("--no-wait", "return without waiting for the tables");
}

function parseFlattening(text: string, earlier: unknown[] = []): unknown[] {
  const [, file = "0", field, count] = /^(?:([1-9]\d{0,4}):)?(.+)=(\d{1,6})$/.exec(text) ?? [];
  if (!field) throw new InvalidArgumentError("It must be like LANG=3, or 11:LANG=3.");
  return [...earlier, { file: Number(file), field, count: Number(count) }];
}
