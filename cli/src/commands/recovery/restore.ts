import type { Command } from "commander";
import { confirm, yesOption } from "../../confirm.ts";
import { UsageError } from "../../failure.ts";
import { reportJob } from "../../jobs.ts";
import { databaseOption, jsonOption } from "../../options.ts";
import { openPlatform, type Platform } from "../../platform.ts";
import { databasesOf, shownAsReady } from "../db.ts";
import type { RangeOptions } from "../log/range-options.ts";
import { recoveryOf } from "./client.ts";
import { addEndOptions, endOf, fileListOption, historyOption } from "./options.ts";
import { openSave } from "./save-files.ts";

interface RestoreOptions extends RangeOptions {
  save?: string;
  file?: number[];
  as?: number[];
  exclude?: number[];
  name?: string;
  regenerate: boolean;
  history?: string;
  segments?: string[];
  overwrite: boolean;
  yes: boolean;
  json: boolean;
}

export function registerRestore(program: Command): void {
  const command = program
    .command("restore")
    .description(
      "restore a database or files, and replay the log (ADASAV RESTORE, ADARES REGENERATE, ADAREC)",
    )
    .argument("[paths...]", "a save, its incremental saves, and later saves of files that were loaded since")
    .addOption(databaseOption())
    .option("--save <id>", "in place of a path: a save from the catalogue")
    .addOption(
      fileListOption(
        "--file <number>",
        "only this file, into the database if that exists; repeat it, or use commas (FILES)",
      ),
    )
    .addOption(fileListOption("--as <number>", "a new number for each --file (NEWFILES)"))
    .addOption(fileListOption("--exclude <number>", "leave this file out (EXCLUDE)").conflicts("file"))
    .option("--name <name>", "a new name for the database (NEWDBNAME)")
    .option(
      "--regenerate",
      "replay the source's log, to its end unless one of the next three is given",
      false,
    );
  addEndOptions(command)
    .addOption(historyOption())
    .option(
      "--segments <folder>",
      "also use the segments in this folder; repeat it for several",
      (folder, earlier: string[] = []) => [...earlier, folder],
    )
    .option("--overwrite", "replace the database or the files if they exist (OVERWRITE)", false)
    .addOption(yesOption())
    .addOption(jsonOption())
    .action(restore);
}

async function restore(paths: string[], options: RestoreOptions): Promise<void> {
  const { db, save, file: files, as: newFiles, exclude, name, history, overwrite, json } = options;
  const until = endOf(options);
  if (paths.length === 0 && !save) throw new UsageError("give the path of a save, or --save");
  if (newFiles && newFiles.length !== files?.length)
    throw new UsageError("--as needs one number for each --file");
  if (!options.regenerate && (until || history || options.segments))
    throw new UsageError("an end, --history and --segments need --regenerate");
  const [{ SegmentFolders }, { callRestore }] = await Promise.all([
    import("./segment-folder.ts"),
    import("./restore-call.ts"),
  ]);
  const saves = await Array.fromAsync(paths, async (path) => (await openSave(path)).info);
  const segments = await SegmentFolders.open(options.segments ?? []);
  const platform = await openPlatform();
  if (overwrite && !options.yes) {
    const partial = saves.length > 0 && saves.every((each) => each.partial);
    await confirmReplacing(platform, db, newFiles ?? files ?? (partial ? saves[0]?.files : undefined));
  }

  const start = { database: db, saves, save, files, newFiles, exclude, name, overwrite, until, history };
  let reported: Promise<unknown> | undefined;
  const ended = callRestore(
    await recoveryOf(platform),
    { ...start, regenerate: options.regenerate, segments: segments.names },
    segments,
    (id) => {
      reported = reportJob(platform, id, { json }).catch((error: unknown) => {
        if (!(error instanceof Error && "rawMessage" in error)) throw error;
        throw new Error(
          `the utilities service was lost (${error.rawMessage}); "inverta job show ${id}" tells how the restore ended`,
        );
      });
      reported.catch(() => {});
    },
  );
  const failure = await ended.catch((error: unknown) => error);
  const existed = (await platform.nucleusState(db).catch(() => undefined)) !== undefined;
  // The job's own account is the better one.
  await reported?.catch(async (error: unknown) => {
    // A regenerate that stopped short has left a database too.
    if (existed) await shownAsReady(platform, db).catch(() => {});
    throw error;
  });
  if (failure && !reported) throw failure;
  await shownAsReady(platform, db);
}

async function confirmReplacing(platform: Platform, db: number, files: number[] | undefined): Promise<void> {
  const { databases } = await (await databasesOf(platform)).listDatabases({});
  const existing = databases.find(({ number }) => number === db);
  if (!existing) return;
  const what = files
    ? `file ${files.join(", ")} of database ${db}`
    : `database ${db} (${existing.name}) with all its files, ending its sessions`;
  await confirm(`Replace ${what}?`);
}
