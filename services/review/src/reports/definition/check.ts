import { clone, create } from "@bufbuild/protobuf";
import {
  type LogOptions,
  type ReportDefinition,
  ReportDefinitionSchema,
  type ReportField,
  type ReportOptions,
  ReportOptionsSchema,
} from "@inverta/api/review/v1/report_definition";
import { InputError, quoteInput } from "@inverta/encoding";
import { checkKind } from "../../pulse/nucleus-reports.ts";
import { BUFFER_KINDS } from "../fields/buffers.ts";
import { checkAvailable, findField } from "../fields/index.ts";
import { choose, DISPLAY_ORDERS, FUNCTIONS, within } from "./names.ts";
import { type Plan, planOf, stepOf } from "./plan.ts";

const NAME_CHARACTERS_MAX = 32;
const TEXT_CHARACTERS_MAX = 200;
const FIELDS_MAX = 20;
const DATABASE_MAX = 65_535;
const MINUTES_MAX = 1440;
const PRICE_MAX = 1e9;
/** Three supplied reports break the rule for names. */
const NAMES_WITH_SLASH = /^(I\/O Count by Hour|Rate of Commands and I\/Os by (Date|Hour))$/;

function demand(holds: unknown, reason: string): asserts holds {
  if (!holds) throw new InputError(reason);
}

function checkName(name: string): void {
  if (NAMES_WITH_SLASH.test(name)) return;
  demand(name !== "", "a report needs one");
  demand(
    name.length <= NAME_CHARACTERS_MAX,
    `${quoteInput(name)} has more than ${NAME_CHARACTERS_MAX} characters`,
  );
  demand(name.toUpperCase() !== "ALL", "ALL is reserved");
  const [barred] = /['¢:,$=%./\p{C}]/u.exec(name) ?? [];
  demand(barred === undefined, `it must not contain ${quoteInput(barred ?? "")}`);
}

function checkText(text: string): void {
  demand(text.length <= TEXT_CHARACTERS_MAX, `it has more than ${TEXT_CHARACTERS_MAX} characters`);
  demand(!/\p{Cc}/u.test(text), "it has a control character");
}

function checkedDatabase(text: string): string {
  const word = text.trim().toUpperCase() || "ALL";
  if (word === "ALL" || word === "ASK") return word;
  const isNumber = /^\d+$/.test(word) && Number(word) >= 1 && Number(word) <= DATABASE_MAX;
  demand(isNumber, `${quoteInput(text)} is not ALL, ASK or a number from 1 to ${DATABASE_MAX}`);
  return String(Number(word));
}

function checkField(entry: ReportField, definition: ReportDefinition): void {
  const name = entry.name.trim();
  entry.disabled ||= name.startsWith("*");
  const field = findField(name.replace(/^\*/, ""));
  entry.name = name.replace(/^\*/, "").trim().toUpperCase();
  entry.functions = [...new Set(entry.functions.map((each) => choose("function", each, FUNCTIONS)))];
  const { round, price } = entry;
  demand(price === undefined || (price >= 0 && price <= PRICE_MAX), `a price is from 0 to ${PRICE_MAX}`);
  const isSummed = entry.functions.length > 0 || price !== undefined;
  if (isSummed || round !== undefined) {
    demand(
      field.type === "number",
      `${field.name} is not a number, so it takes no function, rounding or price`,
    );
    demand(field.ofRow !== "AVG", `${field.name} is already an average`);
    const step = round === undefined ? 1 : stepOf(field, round);
    demand(
      Number.isSafeInteger(step) && step > 0,
      `${field.name} can be rounded only to a multiple of ${(10 ** -field.decimals).toFixed(field.decimals)}`,
    );
  }
  if (entry.disabled) return;
  checkAvailable(field, definition);
  demand(!isSummed || !definition.detail, "a detail report takes no function or price");
}

function checkFields(definition: ReportDefinition): void {
  demand(definition.fields.length <= FIELDS_MAX, `fields: there are more than ${FIELDS_MAX}`);
  const seen = new Set<string>();
  for (const [index, entry] of definition.fields.entries()) {
    within(`field ${index + 1}`, () => {
      checkField(entry, definition);
      if (entry.disabled) return;
      const name = findField(entry.name).name.replace(/^FBSEG\d\d$/, "FBSEGnn");
      demand(!seen.has(name), `the report already has ${name}`);
      seen.add(name);
    });
  }
}

function checkLog(log: LogOptions): void {
  demand(
    /^(\w[\w-]{0,63})?$/.test(log.name),
    "its name has up to 64 letters, digits, hyphens and underscores",
  );
  log.buffers = [...new Set(log.buffers.map((each) => choose("buffer", each, [...BUFFER_KINDS.keys()])))];
}

function checkOptions(options: ReportOptions, { detail, client }: ReportDefinition): void {
  const { displayBy, log, summaryLog, exitCommand } = options;
  options.displayBy = displayBy && choose("display order", displayBy, DISPLAY_ORDERS);
  options.exitCommand = exitCommand.toUpperCase();
  const minutes = Math.max(options.intervalMinutes, options.historyMinutes);
  demand(minutes <= MINUTES_MAX, `an interval has at most ${MINUTES_MAX} minutes`);
  demand(options.history || options.historyMinutes === 0, "a history interval needs history");
  demand(!log || detail, "only a detail report has a log; a summary has a summary log");
  demand(!summaryLog || !detail, "a detail report has no summary log");
  if (log) within("log", () => checkLog(log));
  if (summaryLog) within("summary log", () => checkLog(summaryLog));
  demand(
    !summaryLog?.buffers.length && !(client && log?.buffers.length),
    "this report has no buffers to log",
  );
  demand(/^([A-Z][A-Z0-9])?$/.test(options.exitCommand), `${quoteInput(exitCommand)} is no command code`);
  demand(!exitCommand || (options.exit && !detail), "an exit command needs a summary with an exit");
  within("exit", () => checkText(options.exit));
}

function checkShape(plan: Plan, { detail }: ReportDefinition, options: ReportOptions): void {
  if (detail) {
    const hasOutput = plan.columns.length > 1 || plan.keys.length > 0 || options.log || options.exit;
    demand(hasOutput, "fields: a detail report needs a field, a log or an exit");
  } else {
    demand(plan.keys.length > 0, "fields: a summary needs a key, such as FILE or DBID");
    demand(
      !options.wrapping || plan.keys[0]?.field.name === "SEQUENCE",
      "options: wrapping needs SEQUENCE as the first key",
    );
  }
  demand(plan.displayBy !== "SUMFIELD" || plan.rankedValue >= 0, "options: SUMFIELD needs a field with SUM");
}

/** A copy as it is saved, or an InputError that names the place and the nearest valid name. */
export function checkDefinition(given: ReportDefinition): ReportDefinition {
  const definition = clone(ReportDefinitionSchema, given);
  const options = definition.options ?? create(ReportOptionsSchema);
  definition.options = options;
  definition.name = definition.name.trim();
  within("name", () => checkName(definition.name));
  within("description", () => checkText(definition.description));
  within("saved by", () => checkText(definition.savedBy));
  definition.database = within("database", () => checkedDatabase(definition.database));
  demand(definition.database !== "ASK" || !options.autoStart, "options: AutoStart cannot ask for a database");
  if (definition.kind) within("kind", () => checkKind(definition));
  checkFields(definition);
  within("options", () => checkOptions(options, definition));
  checkShape(planOf(definition), definition, options);
  return definition;
}
