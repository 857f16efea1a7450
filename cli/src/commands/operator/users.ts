import type { EventUser, User } from "@inverta/api/nucleus/v1/operator";
import { type Command, Option } from "commander";
import { confirm, yesOption } from "../../confirm.ts";
import { UsageError } from "../../failure.ts";
import { fileOption, wholeNumber } from "../../options.ts";
import { type Cell, isoTime, print, printJson, printTable } from "../../output.ts";
import { counted } from "../../progress.ts";
import { printable } from "../../terminal.ts";
import { controlOf, type Options, operatorOf, order } from "./clients.ts";

interface Selection extends Options {
  session?: number[];
  job?: string;
  etid?: string;
  file?: number;
  idle?: number;
  active?: number;
  holding?: boolean;
}

const uint32Max = 2 ** 32 - 1;

function withSelection(command: Command): Command {
  return command
    .addOption(
      new Option("--session <number>", "this session; repeat it, or use commas, for several").argParser(
        (text, earlier: number[] = []) => [...earlier, ...text.split(",").map(wholeNumber(1, uint32Max))],
      ),
    )
    .option("--job <name>", "those of this job")
    .option("--etid <id>", "the one with this user ID")
    .addOption(fileOption().makeOptionMandatory(false))
    .option("--idle <seconds>", "those without a call for this long", wholeNumber(1, uint32Max))
    .option("--holding", "those that hold records");
}

function limitOption(): Option {
  return new Option("--limit <number>", "the most to show").default(100).argParser(wholeNumber(1, 1000));
}

/** Returns the group, which takes the profiles too. */
export function registerUsers(program: Command): Command {
  const users = program
    .command("users")
    .description("the user queue: list and stop users, and keep their profiles");
  withSelection(order(users, "list", "list the sessions (DUQ, DUQA, DAUQ, DUQE, DFILES, DNU)", true))
    .option("--active <seconds>", "those with a call within this time", wholeNumber(1, uint32Max))
    .addOption(limitOption())
    .action((options) => list(options, false));
  withSelection(order(users, "stop", "back users out and close their sessions (STOPU, STOPF, STOPI)"))
    .addOption(yesOption())
    .action(stop);
  order(users, "refusals", "list the latest calls that could not have a record (DEVENTLOG)").action(refusals);
  withSelection(order(program, "commands", "the command queue: the calls that run or wait now (DCQ, DNC)"))
    .addOption(limitOption())
    .action((options) => list(options, true));
  return users;
}

function selectionOf({ session, job, etid, file, idle, active, holding }: Selection): object {
  return { sessions: session, job, userId: etid, file, idleSeconds: idle, activeSeconds: active, holding };
}

function stateOf({ summary, suspended }: User): string {
  if (suspended) return "suspended";
  if (summary?.wait) return `waits for file ${summary.wait.file}, ISN ${summary.wait.isn}`;
  return summary?.running ? "running" : "idle";
}

function rowOf(user: User): Record<string, unknown> & { files: Record<number, string> } {
  const {
    session,
    userId,
    job,
    user: login,
    application,
    program,
    host,
    processId,
    command,
  } = user.summary ?? {};
  const { type, token, files, heldRecords, commandIds, priority, file } = user;
  const micros = user.summary?.running ? user.runningMicros : user.summary?.idleMicros;
  return {
    ...{
      session,
      etid: userId,
      job,
      user: login,
      application,
      program,
      host,
      processId,
      token,
      type,
      priority,
    },
    ...{ files, heldRecords, commandIds, calls: Number(user.calls), command, file, state: stateOf(user) },
    seconds: Number(micros) / 1e6,
  };
}

async function list(options: Selection & { limit: number }, running: boolean): Promise<void> {
  const { db, limit, json } = options;
  const selection = { ...selectionOf(options), running };
  const { users, matchingUsers, allUsers } = await (await operatorOf(db)).listUsers({ selection, limit });
  const rows = users.map(rowOf);
  if (json)
    return print(
      printable(
        JSON.stringify({
          db,
          matching: matchingUsers,
          sessions: allUsers,
          [running ? "commands" : "users"]: rows,
        }),
      ),
    );
  const columns = {
    ...{ SESSION: "session", ETID: "etid", JOB: "job", USER: "user", PROGRAM: "program", TOKEN: "token" },
    ...(running
      ? { FILE: "file" }
      : { TYPE: "type", FILES: "files", HOLDS: "heldRecords", CIDS: "commandIds", CALLS: "calls" }),
    ...{ COMMAND: "command", STATE: "state", SECONDS: "seconds" },
  };
  const cell = (row: ReturnType<typeof rowOf>, key: string): Cell => {
    if (key === "files")
      return Object.entries(row.files)
        .map(([file, usage]) => `${file}:${usage}`)
        .join(" ");
    const value = row[key];
    return typeof value === "number" ? Math.round(value * 10) / 10 : printable(String(value ?? ""));
  };
  const used = Object.entries(columns).filter(([, key]) => rows.some((row) => cell(row, key) !== ""));
  if (rows.length > 0)
    printTable(
      used.map(([heading]) => heading),
      rows.map((row) => used.map(([, key]) => cell(row, key))),
    );
  const shown = matchingUsers > rows.length ? `; ${rows.length} are shown` : "";
  print(
    `${matchingUsers} of ${counted(allUsers, "session")}${running ? " with a call under way" : ""}${shown}.`,
  );
}

async function stop(options: Selection & { yes: boolean }): Promise<void> {
  const { db, session, job, etid, file, idle, yes, json } = options;
  if (!(session || job || etid || file || idle))
    throw new UsageError("say whom to stop: --session, --job, --etid, --file or --idle");
  const selection = selectionOf(options);
  if (!yes) {
    const { matchingUsers } = await (await operatorOf(db)).listUsers({ selection, limit: 1 });
    if (matchingUsers > 0)
      await confirm(
        `Stop ${counted(matchingUsers, "session")} of database ${db}, and back out what is open?`,
      );
  }
  const { stopped, backedOut } = await (await controlOf(db)).stopUsers({ selection });
  if (stopped === 0 && (session || job || etid)) throw new Error(`no session of database ${db} matches`);
  if (json) printJson({ db, stopped, backedOut });
  else print(`Stopped ${counted(stopped, "session")}, and backed out ${counted(backedOut, "transaction")}.`);
}

async function refusals({ db, json }: Options): Promise<void> {
  const { events } = await (await operatorOf(db)).listHoldEvents({});
  const named = (user: EventUser | undefined): object | null =>
    user ? { session: user.session, etid: user.userId, job: user.job, user: user.user } : null;
  const text = (user: EventUser | undefined): string =>
    printable(
      Object.values(named(user) ?? {})
        .filter(Boolean)
        .join(" "),
    );
  if (json) {
    const rows = events.map(({ time, file, isn, subcode, affected, causing }) => ({
      ...{ time: isoTime(time), file, isn, subcode, affected: named(affected), causing: named(causing) },
    }));
    print(printable(JSON.stringify({ db, events: rows })));
  } else if (events.length === 0) print("No call has got response 145.");
  else {
    printTable(
      ["TIME", "FILE", "ISN", "SUBCODE", "REFUSED", "HOLDER"],
      events.map((event) => [
        isoTime(event.time),
        event.file,
        event.isn,
        event.subcode,
        text(event.affected),
        text(event.causing),
      ]),
    );
  }
}
