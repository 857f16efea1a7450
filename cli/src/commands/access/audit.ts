import type { AuditEntry, Outcome } from "@inverta/api/access/v1/audit";
import { type Command, Option } from "commander";
import { confirm, yesOption } from "../../confirm.ts";
import { anyDatabaseOption, jsonOption, wholeNumber } from "../../options.ts";
import { type Cell, isoTime, note, print, printJson, printTable, write } from "../../output.ts";
import { type Time, timeOrSpan, utilitiesClient } from "./access-client.ts";

/** In the order of the API's enum, which begins with "any". */
const outcomes = ["started", "done", "failed", "refused"];
const tableRowsMax = 100_000;

interface ListOptions {
  since?: Time;
  until?: Time;
  user?: string;
  method?: string;
  outcome?: string;
  trace?: string;
  db: number;
  limit?: number;
  json: boolean;
}

export function register(program: Command): void {
  const audit = program
    .command("audit")
    .description("see who changed something, took data out or was refused");
  audit
    .command("list", { isDefault: true })
    .description("list the audit trail, the latest first")
    .option("--since <when>", "a time, or a span such as 12h", timeOrSpan("ago"))
    .option("--until <when>", "the same, for the end", timeOrSpan("ago"))
    .option("--user <name>", "a token's name")
    .option("--method <text>", "any part of the RPC's name")
    .addOption(new Option("--outcome <outcome>", "how the call ended").choices(outcomes))
    .option("--trace <id>", "a trace ID")
    .addOption(anyDatabaseOption())
    .option(
      "--limit <number>",
      "at most this many (default: 50, and with --json all)",
      wholeNumber(1, tableRowsMax),
    )
    .addOption(jsonOption())
    .action(list);
  audit
    .command("retention")
    .description("show or set how long entries are kept")
    .option("--days <number>", "keep them for this long", wholeNumber(1, 36_500))
    .addOption(yesOption())
    .addOption(jsonOption())
    .action(retention);
}

async function list(options: ListOptions): Promise<void> {
  const { since, until, user, method, trace, db, json, limit = json ? 0 : 50 } = options;
  const client = await utilitiesClient((await import("@inverta/api/access/v1/audit")).AuditService);
  const outcome = (outcomes.indexOf(options.outcome ?? "") + 1) as Outcome;
  const filter = { fromTime: since, untilTime: until, user, method, outcome, database: db, traceId: trace };
  const rows: Cell[][] = [];
  for await (const { entries } of client.listAuditEntries({ ...filter, limit })) {
    if (json) await write(entries.map((entry) => `${JSON.stringify(entryJson(entry))}\n`).join(""));
    else rows.push(...entries.map(entryRow));
  }
  if (json) return;
  printTable(["TIME", "USER", "FROM", "METHOD", "DB", "OUTCOME", "DETAILS"], rows);
  if (rows.length === limit && !options.limit) note(`These are the latest ${limit}; --limit shows more.`);
}

function entryRow({ time, user, address, method, database, outcome, detail, request }: AuditEntry): Cell[] {
  const details = [detail, request === "{}" ? "" : request].filter(Boolean).join(" ");
  return [
    isoTime(time),
    user,
    address,
    method.split("/").at(-1),
    database || "",
    outcomes[outcome - 1],
    details,
  ];
}

function entryJson(entry: AuditEntry): object {
  const { user, address, service, method, database, request, outcome, detail, traceId } = entry;
  return {
    time: isoTime(entry.time),
    ended: isoTime(entry.endTime),
    user: user || null,
    address,
    service,
    method,
    db: database || null,
    request: JSON.parse(request),
    outcome: outcomes[outcome - 1],
    detail,
    traceId: traceId || null,
  };
}

async function retention({
  days: wanted,
  yes,
  json,
}: {
  days?: number;
  yes: boolean;
  json: boolean;
}): Promise<void> {
  const client = await utilitiesClient((await import("@inverta/api/access/v1/audit")).AuditService);
  const { days: earlier } = await client.getAuditRetention({});
  if (wanted && wanted < earlier && !yes)
    await confirm(`Remove the audit entries older than ${wanted} days?`);
  if (wanted) await client.setAuditRetention({ days: wanted });
  const days = wanted ?? earlier;
  if (json) printJson({ days });
  else print(`Audit entries are kept for ${days} days.`);
}
