import type { Client } from "@connectrpc/connect";
import type { TranslationService } from "@inverta/api/gateway/v1/translation";
import type { Command } from "commander";
import { connectGateway } from "../../gateway.ts";
import { jsonOption, wholeNumber } from "../../options.ts";
import { isoTime, print, printJson, printTable } from "../../output.ts";
import { parseTarget, type Target } from "./targets.ts";

interface RuleOptions {
  page?: string;
  category?: string;
  activate?: boolean;
  priority?: number;
  mandatory?: boolean;
  commandsMax?: number;
}

const generationNumber = wholeNumber(0, 2 ** 31 - 1);
const target = (text: string): Target => parseTarget(text, false);

export function register(program: Command): void {
  const translation = program
    .command("translation")
    .description("rules that send a gateway's calls to other files than they name");
  const change = (name: string, description: string): Command =>
    translation
      .command(name)
      .description(description)
      .argument("<source>", "DB/FILE as calls name it, or DB for all its files", target)
      .option("--page <name>", "the rule's page (default: DEFAULT)")
      .option("--category <name>", "it applies only to sessions of this category")
      .option("--activate", "make the new generation the active one");
  change("add", "make a new generation with one more rule, or with that rule changed")
    .argument("<target>", "DB/FILE, or DB to keep the file number", target)
    .option("--priority <number>", "of several rules that apply, the highest wins", wholeNumber(0, 65_535))
    .option("--mandatory", "it comes before every other rule, and sessions cannot override it")
    .option(
      "--commands-max <count>",
      "how many calls a session may make under it",
      wholeNumber(1, 2 ** 32 - 1),
    )
    .action((source: Target, { database, file }: Target, { activate, ...rule }: RuleOptions) =>
      changeRules({ put: [{ ...source, targetDatabase: database, targetFile: file, ...rule }], activate }),
    );
  change("remove", "make a new generation without a rule").action(
    (source: Target, { activate, ...rule }: RuleOptions) =>
      changeRules({ remove: [{ ...source, ...rule }], activate }),
  );
  translation
    .command("activate")
    .description("make a generation the active one, which may be an older one")
    .argument("<generation>", "its number, or 0 for no rules", generationNumber)
    .action(async (generation: number) => {
      await (await translationApi()).activateGeneration({ generation });
      print(generation ? `Generation ${generation} is active.` : "No generation is active.");
    });
  translation
    .command("list")
    .description("list the generations, and the rules of one")
    .option("--generation <number>", "default: the active one, or else the newest", generationNumber)
    .addOption(jsonOption())
    .action(list);
}

async function translationApi(): Promise<Client<typeof TranslationService>> {
  return connectGateway((await import("@inverta/api/gateway/v1/translation")).TranslationService);
}

async function changeRules(
  request: Parameters<Client<typeof TranslationService>["changeRules"]>[0],
): Promise<void> {
  const { generation } = await (await translationApi()).changeRules(request);
  print(
    `Generation ${generation} is ${request.activate ? "active" : `stored; "inverta translation activate ${generation}" puts it to use`}.`,
  );
}

async function list({ generation, json }: { generation?: number; json: boolean }): Promise<void> {
  const { generations: all, rulesOf } = await (await translationApi()).listGenerations({
    rulesOf: generation,
  });
  const generations = all.map(({ generation, active, createTime, creator, ruleCount }) => ({
    generation,
    active,
    created: isoTime(createTime),
    creator,
    rules: ruleCount,
  }));
  const rules = all.flatMap((each) => each.rules).map(({ $typeName, $unknown, ...rule }) => rule);
  if (json) return printJson({ generations, rulesOf: rulesOf || null, rules });
  printTable(
    ["GENERATION", "ACTIVE", "CREATED", "BY", "RULES"],
    generations.map((row) => [row.generation, row.active ? "yes" : "", row.created, row.creator, row.rules]),
  );
  if (!rulesOf) return;
  const name = (database: number, file: number): string => (file ? `${database}/${file}` : String(database));
  print(`\nRules of generation ${rulesOf}:`);
  printTable(
    ["PAGE", "CATEGORY", "SOURCE", "TARGET", "PRIORITY", "MANDATORY", "COMMANDS"],
    rules.map((rule) => [
      rule.page,
      rule.category,
      name(rule.database, rule.file),
      name(rule.targetDatabase, rule.targetFile),
      rule.priority,
      rule.mandatory ? "yes" : "",
      rule.commandsMax || null,
    ]),
  );
}
