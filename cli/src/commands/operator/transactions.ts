import type { Command } from "commander";
import { wholeNumber } from "../../options.ts";
import { isoTime, print, printJson } from "../../output.ts";
import { counted, withProgress } from "../../progress.ts";
import { controlOf, type Options, order } from "./clients.ts";

interface SuspendOptions extends Options {
  wait?: number;
  resumeAfter?: number;
}

const seconds = wholeNumber(1, 86_400);
const waitHelp = "back out transactions that are still open after this (TTSYN); default TT";

export function registerTransactions(program: Command): void {
  const transactions = program.command("transactions").description("have a time without open transactions");
  order(
    transactions,
    "suspend",
    "let open transactions end, and keep new ones waiting (TRANSACTIONS SUSPEND)",
  )
    .option("--wait <seconds>", waitHelp, seconds)
    .option("--resume-after <seconds>", "when they go on by themselves (TRESUME); default 120", seconds)
    .action((options) => suspend(options, false));
  order(transactions, "resume", "let them go on; fails if they already have (TRANSACTIONS RESUME)").action(
    resume,
  );
  order(transactions, "sync", "write a checkpoint at a moment without open transactions (SYNCC)")
    .option("--wait <seconds>", waitHelp, seconds)
    .action((options) => suspend(options, true));
}

async function suspend(
  { db, wait, resumeAfter, json }: SuspendOptions,
  resumeAtOnce: boolean,
): Promise<void> {
  const control = await controlOf(db);
  const { position, backedOut, resumeTime } = await withProgress(
    () => 'Waiting for open transactions; "inverta users --holding" lists them…',
    () => control.suspendTransactions({ waitSeconds: wait, resumeSeconds: resumeAfter, resumeAtOnce }),
  );
  const resumes = isoTime(resumeTime);
  if (json) return printJson({ db, position: String(position), backedOut, resumes });
  if (backedOut > 0) print(`Backed out ${counted(backedOut, "transaction")}.`);
  if (resumeAtOnce) print(`No transaction was open at position ${position}.`);
  else print(`Transactions are suspended at position ${position}, until ${resumes} at the latest.`);
}

async function resume({ db, json }: Options): Promise<void> {
  const { position } = await (await controlOf(db)).resumeTransactions({});
  if (json) printJson({ db, position: String(position) });
  else print(`Transactions go on from position ${position}.`);
}
