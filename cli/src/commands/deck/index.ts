import type { Command } from "commander";
import { yesOption } from "../../confirm.ts";
import { databaseOption } from "../../options.ts";

const collect = (path: string, earlier: string[] = []): string[] => [...earlier, path];

export function register(program: Command): void {
  program
    .command("deck")
    .description("translate a mainframe's utility control statements to our commands, and run those")
    .argument("<path>", "the statements, with or without their job; - reads standard input")
    .addOption(databaseOption().default(undefined))
    .option("--input <path>", "what a function reads; repeat it, in the deck's order", collect)
    .option("--output <path>", "what a function writes; repeat it, in the deck's order", collect)
    .option("--dry-run", "only check the deck and print the commands (TEST)", false)
    .addOption(yesOption())
    .addHelpText("after", "\nWithout --db, the database is that of the deck's ADARUN DBID, or else 1.")
    .action(async (path, options) => (await import("./run.ts")).runDeck(path, options));
}
