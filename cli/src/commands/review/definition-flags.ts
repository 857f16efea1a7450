import type { ReportDefinition } from "@inverta/api/review/v1/report_definition";
import type { Command } from "commander";
import { wholeNumber } from "../../options.ts";

const count = wholeNumber(0, 2 ** 32 - 1);

/** Flags for the members of ReportOptions, whose names they spell with hyphens. */
const switches = {
  "auto-start": "start it with the service",
  subtotals: "show subtotals (the default)",
  wrapping: "replace the oldest row when it is full",
  restart: "begin again after a close or an interval (the default)",
  print: "write rows that are due to a text file",
  history: "store rows that are due in the history",
};
const numbers = {
  entries: "the most rows; with SUMFIELD or USAGE, the highest",
  "max-kilobytes": "the memory for one database's rows",
  "interval-minutes": "how often its rows are due",
  "history-minutes": "the same, for a report with history",
  "max-restarts": "how often it may begin again",
  "min-commands": "hide rows with fewer commands",
  limit: "the most rows shown",
  "page-lines": "lines on a printed page",
  "line-width": "characters in a printed line",
};
const texts = {
  "display-by": "SORTED, SORTEDDE, USAGE, SUMFIELD, DATETIME or LINEAR",
  exit: "the exit that sees its commands or rows",
  "exit-command": "a command code that calls a summary's exit",
};

export interface DefinitionFlags extends Record<string, unknown> {
  fields?: string;
  rules?: string;
  description?: string;
  db?: string;
  detail?: boolean;
  client?: boolean;
  log?: boolean;
  logName?: string;
  logFiles?: number;
  logKilobytes?: number;
  logBuffers?: string;
  logExit?: string;
}

function addSwitch(command: Command, flag: string, help: string): void {
  command.option(`--${flag}`, help);
  command.addOption(command.createOption(`--no-${flag}`).hideHelp());
}

/** Gives `DefinitionFlags`. */
export function addDefinitionFlags(command: Command): Command {
  command
    .option("--fields <fields>", 'keys and values, as in "FILE CMD COMMANDS ADADURA:SUM:P99"')
    .option("--rules <rules>", 'the commands to count, as in "RSP NE (0,3) AND FILE EQ 11"')
    .option("--description <text>", "what it is for")
    .option("--db <number|ALL|ASK>", "the database that it counts; a new report has ALL");
  addSwitch(command, "detail", "one line for each command");
  addSwitch(command, "client", "count calls as their clients measured them");
  for (const [flag, help] of Object.entries(switches)) addSwitch(command, flag, help);
  for (const [flag, help] of Object.entries(numbers)) command.option(`--${flag} <number>`, help, count);
  for (const [flag, help] of Object.entries(texts)) command.option(`--${flag} <name>`, help);
  addSwitch(command, "log", "write a detail report's commands, or a summary's rows, to log files");
  return command
    .option("--log-name <name>", "what the log files' names begin with")
    .option("--log-files <number>", "how many there are", count)
    .option("--log-kilobytes <number>", "the size of one", count)
    .option("--log-buffers <buffers>", "the buffers to log, as in FB,SB,VB")
    .option("--log-exit <name>", "the exit that runs as each file is closed")
    .addHelpText("after", "\nA switch is turned off by --no-, as in --no-restart.");
}

function given(values: Record<string, unknown>): object {
  return Object.fromEntries(Object.entries(values).filter(([, value]) => value !== undefined));
}

/** Changes what the flags name, and nothing else. The service checks the result. */
export async function applyFlags(definition: ReportDefinition, flags: DefinitionFlags): Promise<void> {
  const { create } = await import("@bufbuild/protobuf");
  const { LogOptionsSchema, ReportOptionsSchema } = await import("@inverta/api/review/v1/report_definition");
  const { parseFields } = await import("@inverta/review/reports");
  const { rules, description, db, detail, client } = flags;
  const fields = flags.fields === undefined ? undefined : parseFields(flags.fields);
  Object.assign(definition, given({ fields, rules, description, database: db, detail, client }));

  const options = definition.options ?? create(ReportOptionsSchema);
  definition.options = options;
  for (const flag of Object.keys({ ...switches, ...numbers, ...texts })) {
    const name = flag.replace(/-(.)/g, (_, letter: string) => letter.toUpperCase());
    Object.assign(options, given({ [name]: flags[name] }));
  }
  if (flags.historyMinutes && flags.history === undefined) options.history = true;
  if (flags.history === false && flags.historyMinutes === undefined) options.historyMinutes = 0;

  const log = given({
    name: flags.logName,
    files: flags.logFiles,
    kilobytes: flags.logKilobytes,
    buffers: flags.logBuffers?.split(/[\s,]+/).filter(Boolean),
    exit: flags.logExit,
  });
  const kind = definition.detail ? "log" : "summaryLog";
  if (flags.log === false) options.log = options.summaryLog = undefined;
  else if (flags.log || Object.keys(log).length > 0) {
    options[kind] = Object.assign(options[kind] ?? create(LogOptionsSchema), log);
  }
}
