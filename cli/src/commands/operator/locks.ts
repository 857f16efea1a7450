import type { FileLockKind } from "@inverta/api/nucleus/v1/control";
import { type Command, Option } from "commander";
import { confirm, yesOption } from "../../confirm.ts";
import { UsageError } from "../../failure.ts";
import { fileOption } from "../../options.ts";
import { print, printJson, printTable } from "../../output.ts";
import { counted } from "../../progress.ts";
import { controlOf, type Options, operatorOf, order } from "./clients.ts";

/** In the order of FileLockKind. */
const kinds = ["none", "all", "users", "non-exclusive", "new-transactions"];

export function registerLocks(program: Command): void {
  const locks = program.command("locks").description("keep users out of files");
  order(locks, "list", "list the locked files (DLOCKF)", true).action(list);
  order(locks, "set", "lock a file (LOCKF, LOCKU, LOCKX, ALOCKF)")
    .addOption(fileOption())
    .addOption(
      new Option("--against <whom>", "all takes in utilities; new-transactions lets open ones finish")
        .choices(kinds.slice(1))
        .default("users"),
    )
    .addOption(yesOption())
    .action(set);
  order(locks, "release", "unlock a file (UNLOCKF, UNLOCKU, UNLOCKX, RALOCKF, RALOCKFA)")
    .addOption(fileOption().makeOptionMandatory(false))
    .addOption(
      new Option("--all [kind]", "every file, or those with this kind of lock")
        .choices(kinds.slice(1))
        .conflicts("file"),
    )
    .action(release);
}

async function lockedFiles(db: number): Promise<{ file: number; against: string | undefined }[]> {
  const { locks } = await (await controlOf(db)).listFileLocks({});
  return Object.entries(locks).map(([file, kind]) => ({ file: Number(file), against: kinds[kind] }));
}

async function list({ db, json }: Options): Promise<void> {
  const locks = await lockedFiles(db);
  if (json) printJson({ db, locks });
  else if (locks.length === 0) print(`No file of database ${db} is locked.`);
  else
    printTable(
      ["FILE", "AGAINST"],
      locks.map(({ file, against }) => [file, against]),
    );
}

async function set({
  db,
  file,
  against,
  yes,
  json,
}: Options & { file: number; against: string; yes: boolean }): Promise<void> {
  if (!yes && against !== "new-transactions") {
    const { matchingUsers } = await (await operatorOf(db)).listUsers({
      selection: { file, holding: true },
      limit: 1,
    });
    if (matchingUsers > 0)
      await confirm(`Back out up to ${counted(matchingUsers, "open transaction")} on file ${file}?`);
  }
  const { backedOut } = await (await controlOf(db)).setFileLock({
    file,
    kind: kinds.indexOf(against) as FileLockKind,
  });
  if (json) printJson({ db, file, against, backedOut });
  else
    print(
      `Locked file ${file} against ${against}${backedOut ? `, and backed out ${counted(backedOut, "transaction")}` : ""}.`,
    );
}

async function release({
  db,
  file,
  all,
  json,
}: Options & { file?: number; all?: string | true }): Promise<void> {
  if (!file && !all) throw new UsageError("give --file or --all");
  const chosen = file
    ? [{ file }]
    : (await lockedFiles(db)).filter(({ against }) => all === true || all === against);
  const files = chosen.map((lock) => lock.file);
  const control = await controlOf(db);
  for (const number of files) await control.setFileLock({ file: number });
  if (json) printJson({ db, released: files });
  else print(file ? `File ${file} is not locked now.` : `Unlocked ${counted(files.length, "file")}.`);
}
