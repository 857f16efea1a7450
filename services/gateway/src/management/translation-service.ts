import { timestampFromDate } from "@bufbuild/protobuf/wkt";
import type { ServiceImpl } from "@connectrpc/connect";
import type { TranslationRule as RuleMessage, TranslationService } from "@inverta/api/gateway/v1/translation";
import {
  type Catalog,
  databaseNumberMax,
  fileNumberMax,
  type RoutingState,
  type TranslationRule,
} from "@inverta/catalog";
import { callerOf } from "@inverta/service";
import type { Routes } from "../routing/routes.ts";
import { DEFAULT_PAGE } from "../routing/translation.ts";
import { isReal } from "./partition-service.ts";
import { checkName, checkRange, invalid, notFound } from "./refusals.ts";

const RULES_MAX = 5000;

export function translationService(catalog: Catalog, routes: Routes): ServiceImpl<typeof TranslationService> {
  return {
    changeRules: ({ put, remove, activate }, context) =>
      routes.change(async (state, changes) => {
        const rules = new Map(
          ((await changes.findGeneration())?.rules ?? []).map((rule) => [identityOf(rule), rule]),
        );
        for (const rule of remove.map(ruleFromMessage))
          if (!rules.delete(identityOf(rule)))
            throw notFound(`the newest generation has no rule for ${identityOf(rule)}`);
        for (const rule of put.map(ruleFromMessage)) {
          checkRule(state, rule);
          rules.set(identityOf(rule), rule);
        }
        checkRange("the number of rules", rules.size, 0, RULES_MAX);
        const generation = await changes.addGeneration([...rules.values()], callerOf(context).name);
        if (activate) await changes.activate(generation);
        return { generation };
      }),

    activateGeneration: ({ generation }) =>
      routes.change(async (_, changes) => {
        checkRange("the generation", generation, 0, 2 ** 31 - 1);
        if (generation > 0 && !(await changes.findGeneration(generation)))
          throw notFound(`there is no generation ${generation}`);
        await changes.activate(generation);
        return {};
      }),

    async listGenerations({ rulesOf }) {
      const all = await catalog.routing.generations();
      const shown = rulesOf
        ? all.find(({ generation }) => generation === rulesOf)
        : (all.find(({ active }) => active) ?? all.at(-1));
      if (rulesOf && !shown) throw notFound(`there is no generation ${rulesOf}`);
      return {
        rulesOf: shown?.generation,
        generations: all.map(({ generation, active, createdAt, createdBy, rules }) => ({
          generation,
          active,
          createTime: timestampFromDate(createdAt),
          creator: createdBy,
          ruleCount: rules.length,
          rules: generation === shown?.generation ? rules : [],
        })),
      };
    },
  };
}

function ruleFromMessage({ $typeName, $unknown, ...rule }: RuleMessage): TranslationRule {
  const page = rule.page || DEFAULT_PAGE;
  checkName("page", page);
  if (rule.category) checkName("category", rule.category);
  return { ...rule, page };
}

function identityOf({ page, category, database, file }: TranslationRule): string {
  return `${file ? `file ${file}` : "all files"} of database ${database} on page ${page}${category && ` in category ${category}`}`;
}

function checkRule(
  state: RoutingState,
  { database, file, targetDatabase, targetFile }: TranslationRule,
): void {
  checkRange("the database number", database, 1, databaseNumberMax);
  checkRange("the file number", Math.max(file, targetFile), 0, fileNumberMax);
  if (targetFile && !file) throw invalid("a rule for all files of a database cannot name a target file");
  if (isReal(state, targetDatabase)) return;
  const files = state.files.filter((each) => each.database === targetDatabase);
  if (files.length === 0) throw notFound(`there is no database ${targetDatabase} to translate to`);
  if (file && !files.some((each) => each.file === (targetFile || file)))
    throw notFound(`the virtual database ${targetDatabase} has no file ${targetFile || file}`);
}
