import type { Client } from "@connectrpc/connect";
import type {
  SuspectTransaction,
  TransactionOutcome,
  TransactionService,
  UnreachableDatabase,
} from "@inverta/api/gateway/v1/transaction";
import { type Command, Option } from "commander";
import { confirm, yesOption } from "../confirm.ts";
import { UsageError } from "../failure.ts";
import { jsonOption } from "../options.ts";
import { isoTime, note, print, printJson, printTable } from "../output.ts";
import { openPlatform } from "../platform.ts";

interface ForceOptions {
  commit?: boolean;
  backOut?: boolean;
  yes: boolean;
  json: boolean;
}

/** In the order of TransactionOutcome. */
const outcomeNames = [null, "commit", "back out"] as const;

export function register(program: Command): void {
  const transaction = program
    .command("transaction")
    .description("transactions across databases that are in doubt");
  transaction
    .command("list")
    .description("list those that are prepared and not ended")
    .addOption(jsonOption())
    .action(list);
  transaction
    .command("force")
    .description("end one by hand, and record it as suspect")
    .argument("<id>", "as the list shows it")
    .addOption(new Option("--commit", "commit it").conflicts("backOut"))
    .option("--back-out", "back it out")
    .addOption(yesOption())
    .addOption(jsonOption())
    .action(force);
  transaction
    .command("suspects")
    .description("list those whose databases may disagree")
    .addOption(jsonOption())
    .action(suspects);
  transaction
    .command("forget")
    .description("take one off the list of suspects")
    .argument("<id>", "as that list shows it")
    .addOption(yesOption())
    .action(forget);
}

async function connectGateway(): Promise<Client<typeof TransactionService>> {
  const [platform, { connectTo }, api] = await Promise.all([
    openPlatform(),
    import("@inverta/service/client"),
    import("@inverta/api/gateway/v1/transaction"),
  ]);
  return connectTo(api.TransactionService, platform.address("gateway"), platform.token);
}

function reportUnreachable(databases: UnreachableDatabase[]): { db: number; problem: string }[] {
  for (const { database, problem } of databases) note(`Database ${database} did not answer: ${problem}`);
  return databases.map(({ database, problem }) => ({ db: database, problem }));
}

async function list({ json }: { json: boolean }): Promise<void> {
  const found = await (await connectGateway()).listInDoubt({});
  const unreachable = reportUnreachable(found.unreachable);
  const transactions = found.transactions.map(
    ({ id, databases, parts, decision, foreign, prepareTime, userId }) => ({
      id,
      prepared: isoTime(prepareTime),
      user: userId || null,
      databases,
      parts: parts.map(({ database, changes, heldRecords }) => ({ db: database, changes, heldRecords })),
      decision: outcomeNames[decision] ?? null,
      foreign,
    }),
  );
  if (json) return printJson({ transactions, unreachable });
  if (transactions.length === 0)
    return print(`No transaction is in doubt${unreachable.length > 0 ? " in the others" : ""}.`);
  printTable(
    ["ID", "PREPARED", "USER", "DATABASES", "IN DOUBT IN", "HOLDS", "DECISION"],
    transactions.map(({ id, prepared, user, databases, parts, decision, foreign }) => [
      id,
      prepared,
      user,
      databases.join(),
      parts.map(({ db }) => db).join(),
      parts.reduce((sum, { heldRecords }) => sum + heldRecords, 0),
      foreign ? "another platform's" : (decision ?? "none yet"),
    ]),
  );
}

function describe({ id, time, userId, databases, outcome, cause, forcedBy }: SuspectTransaction): {
  id: string;
  time: string | null;
  user: string | null;
  databases: number[];
  outcome: string | null;
  cause: string;
  forcedBy: string | null;
} {
  const named = { user: userId || null, outcome: outcomeNames[outcome] ?? null, forcedBy: forcedBy || null };
  return { id, time: isoTime(time), databases, cause, ...named };
}

async function force(id: string, { commit, backOut, yes, json }: ForceOptions): Promise<void> {
  if (!commit && !backOut) throw new UsageError("give --commit or --back-out");
  const gateway = await connectGateway();
  if (!yes)
    await confirm(
      `${commit ? "Commit" : "Back out"} transaction ${id}, even if another database does otherwise?`,
    );
  const outcome = outcomeNames.indexOf(commit ? "commit" : "back out") as TransactionOutcome;
  const { suspect, ended, ...forced } = await gateway.forceTransaction({ id, outcome });
  const unreachable = reportUnreachable(forced.unreachable);
  if (json) return printJson({ ...(suspect && describe(suspect)), ended, unreachable });
  if (ended.length > 0) print(`${commit ? "Committed" : "Backed out"} in database ${ended.join(", ")}.`);
  print(`Transaction ${id} is recorded as suspect.`);
}

async function suspects({ json }: { json: boolean }): Promise<void> {
  const rows = (await (await connectGateway()).listSuspects({})).suspects.map(describe);
  if (json) return printJson({ suspects: rows });
  if (rows.length === 0) return print("No transaction is suspect.");
  printTable(
    ["ID", "TIME", "USER", "DATABASES", "OUTCOME", "BY", "CAUSE"],
    rows.map(({ id, time, user, databases, outcome, forcedBy, cause }) => [
      id,
      time,
      user,
      databases.join(),
      outcome,
      forcedBy,
      cause,
    ]),
  );
}

async function forget(id: string, { yes }: { yes: boolean }): Promise<void> {
  const gateway = await connectGateway();
  if (!yes) await confirm(`Take transaction ${id} off the list of suspects?`);
  await gateway.forgetSuspect({ id });
  print(`Transaction ${id} is off the list.`);
}
