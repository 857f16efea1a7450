import { setTimeout } from "node:timers/promises";
import type { LogRecord } from "@inverta/local";
import { Argument, type Command, InvalidArgumentError, Option } from "commander";
import { interruption } from "../interruption.ts";
import { anyDatabaseOption, jsonOption, wholeNumber } from "../options.ts";
import { note, write } from "../output.ts";
import { printable } from "../terminal.ts";
import { parseTraceId } from "../traces/trace-id.ts";
import { parseAge, parseTime } from "./log/units.ts";

const sources = [
  "nucleus",
  "plog",
  "cdc",
  "postprocess",
  "review",
  "utilities",
  "postgres",
  "nats",
  "supervisor",
];
const levels = ["trace", "debug", "info", "warn", "error", "fatal"];
const followEveryMs = 200;

interface LogsOptions {
  follow?: boolean;
  level: string;
  since?: number;
  trace?: string;
  tail?: number;
  db: number;
  json: boolean;
}

export function register(program: Command): void {
  program
    .command("logs")
    .description(
      "show what the services and servers have logged, merged by time, also when the platform is down",
    )
    .addArgument(new Argument("[service...]", "by default all").choices(sources))
    .option("-f, --follow", "go on with new lines until Ctrl-C")
    .addOption(new Option("--level <level>", "the least severe level shown").choices(levels).default("trace"))
    .option("--since <when>", "an age such as 10m, or a time (ISO 8601; UTC if it has no zone)", parseSince)
    .option("--trace <id>", "only lines written within this trace", parseTraceId)
    .option("--tail <number>", "start with this many of the last lines", wholeNumber(0))
    .addOption(anyDatabaseOption())
    .addOption(jsonOption())
    .action(logs);
}

/** In milliseconds since 1970. */
function parseSince(text: string): number {
  try {
    if (!/^\d{4}-/.test(text)) {
      const age = parseAge(text);
      if (age !== "none") return Date.now() - Number(age) * 1000;
    }
    const { seconds, nanos } = parseTime(text);
    return Number(seconds) * 1000 + nanos / 1e6;
  } catch {
    throw new InvalidArgumentError(
      "It must be an age such as 90s, 10m or 2h, or a time such as 2026-03-01T14:30:00Z.",
    );
  }
}

async function logs(services: string[], options: LogsOptions): Promise<void> {
  const { follow = false, level, since = 0, trace, tail = Number.POSITIVE_INFINITY, db, json } = options;
  const { homeFolder, LogReader } = await import("@inverta/local");
  const shownLevels = levels.slice(levels.indexOf(level));
  using reader = new LogReader(homeFolder(), {
    source: (source) =>
      (services.length === 0 || services.includes(source.service)) && (db === 0 || (source.db ?? db) === db),
    record: (record) =>
      record.timeMs >= since &&
      shownLevels.includes(record.level) &&
      (trace === undefined || record.fields.traceId === trace) &&
      (db === 0 || (record.db ?? record.fields.database) === db),
  });
  const show = async (records: LogRecord[]): Promise<void> => {
    for (const record of records) await write(`${json ? jsonOf(record) : textOf(record)}\n`);
  };
  const earlier = reader.read(!follow);
  await show(earlier.slice(Math.max(0, earlier.length - tail)));
  if (!follow) return earlier.length === 0 ? note("No lines match.") : undefined;
  const signal = interruption();
  while (!signal.aborted) {
    await setTimeout(followEveryMs, undefined, { signal }).catch(() => {});
    await show(reader.read(false));
  }
}

function jsonOf({ timeMs, level, service, db, message, fields }: LogRecord): string {
  const own = {
    time: new Date(timeMs).toISOString(),
    level,
    service,
    ...(db && { database: db }),
    msg: message,
  };
  // The own keys lead, and a field cannot replace one.
  return printable(JSON.stringify({ ...own, ...fields, ...own }));
}

/** One line. Stacks are left to --json. */
function textOf({ timeMs, level, service, db, message, fields }: LogRecord): string {
  const { pid: _pid, spanId: _spanId, err, ...rest } = fields;
  const details = Object.entries(err === undefined ? rest : { ...rest, error: causesOf(err) }).map(
    ([key, value]) =>
      `${key}=${typeof value === "string" && /^[^\s"]+$/.test(value) ? value : JSON.stringify(value)}`,
  );
  const source = db === undefined ? service : `${service}-${db}`;
  const columns = [new Date(timeMs).toISOString(), level.toUpperCase().padEnd(5), source.padEnd(11), message];
  return printable([...columns, ...details].join(" "));
}

function causesOf(error: unknown): unknown {
  if (!(error instanceof Object) || !("message" in error)) return error;
  return "cause" in error ? `${error.message}: ${causesOf(error.cause)}` : error.message;
}
