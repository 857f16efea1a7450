import { existsSync } from "node:fs";
import { rm } from "node:fs/promises";
import { buffer } from "node:stream/consumers";
import type { LoadResponse, MassUpdateResponse } from "@inverta/api/utilities/v1/utilities";
import type { Command } from "commander";
import { confirm, yesOption } from "../../confirm.ts";
import { UsageError } from "../../failure.ts";
import { databaseOption, fileOption } from "../../options.ts";
import { openPlatform } from "../../platform.ts";
import { counted } from "../../progress.ts";
import { utilitiesOf, withUpload } from "../../utilities.ts";
import { formOf } from "./form-options.ts";
import { LocalIntake } from "./intake-options.ts";
import { addLoadOptions, type LoadFlags, loadStart, reportLoad } from "./load.ts";
import { withInput, withOutputs } from "./local-files.ts";

type Flags = LoadFlags & { delete?: string[]; deleteList?: string; saveDeleted?: string; yes: boolean };

/** INVALID_ARGUMENT and FAILED_PRECONDITION, after which the file is surely as it was. */
const refusalCodes: unknown[] = [3, 9];

async function rangesOf({ delete: items = [], deleteList }: Flags): Promise<number[]> {
  const { parseIsnList, parseIsnRanges } = await import("./isn-list.ts");
  let ranges: number[];
  try {
    ranges = parseIsnRanges(items.join());
  } catch (error) {
    throw new UsageError(`--delete: ${(error as Error).message}`);
  }
  if (deleteList === undefined) return ranges;
  const bytes = await withInput(deleteList, (input) => buffer(input));
  try {
    return ranges.concat(parseIsnList(bytes));
  } catch (error) {
    throw new Error(`${deleteList}: ${(error as Error).message}`);
  }
}

async function massUpdate(path: string | undefined, flags: Flags): Promise<void> {
  const { db, file, saveDeleted, test } = flags;
  const deletes = flags.delete !== undefined || flags.deleteList !== undefined;
  if (path === undefined && !deletes) throw new UsageError("give records to add, --delete or --delete-list");
  if (path === "-" && flags.deleteList === "-") throw new UsageError("standard input can be read only once");
  if (saveDeleted !== undefined && (!deletes || saveDeleted === "-"))
    throw new UsageError("--save-deleted needs a file's name, and --delete or --delete-list");
  // A second run finds nothing to delete, and would wipe out what the first one saved.
  if (saveDeleted !== undefined && existsSync(saveDeleted))
    throw new Error(`${saveDeleted} exists, and is not replaced`);
  const intake = await LocalIntake.of(flags, path);
  const deleteRanges = await rangesOf(flags);
  const utilities = await utilitiesOf(await openPlatform());
  if (deleteRanges.length > 0 && !test && !flags.yes)
    await confirm(`Delete the records with these ISNs from file ${file} of database ${db}?`);
  const savesTo = test ? undefined : saveDeleted;
  const start = {
    load: await loadStart(flags, intake, path),
    deleteRanges,
    saveDeleted: savesTo === undefined ? undefined : formOf({}, "output", savesTo, "compressed"),
  };
  const saved = Promise.withResolvers<void>();
  async function* afterSaving(bytes: AsyncIterable<Uint8Array> | never[]): AsyncGenerator<Uint8Array> {
    await saved.promise;
    yield* bytes;
  }
  const run = (bytes: AsyncIterable<Uint8Array> | never[]): Promise<LoadResponse> =>
    withUpload(start, afterSaving(bytes), (messages) =>
      follow(utilities.massUpdate(messages), savesTo, saved.resolve),
    );
  const response = await (path === undefined ? run([]) : withInput(path, run));
  const [deleted, added] = [response.recordsDeleted, response.recordsLoaded].map((count) =>
    counted(count, "record"),
  );
  await reportLoad(
    flags,
    intake,
    response,
    `Deleted ${deleted} and added ${added} in file ${file} of database ${db}.`,
  );
}

/** Calls `onSaved` once the deleted records are on disk. Until then the service changes nothing. */
async function follow(
  responses: AsyncIterable<MassUpdateResponse>,
  savePath: string | undefined,
  onSaved: () => void,
): Promise<LoadResponse> {
  const iterator = responses[Symbol.asyncIterator]();
  const next = async (): Promise<MassUpdateResponse["step"] | undefined> =>
    (await iterator.next()).value?.step;
  if (savePath !== undefined) {
    await withOutputs([savePath], async ([append]) => {
      let step = await next();
      for (; step?.case === "deletedData"; step = await next()) await append?.(step.value);
      if (step?.case !== "deletedCount") throw new Error("the deleted records did not all arrive");
    });
  }
  onSaved();
  try {
    const step = await next();
    if (step?.case !== "result") throw new Error("the mass update ended without a result");
    // The file has changed, whatever becomes of the call now.
    await next().catch(() => {});
    return step.value;
  } catch (error) {
    if (savePath !== undefined && refusalCodes.includes((error as { code?: unknown }).code))
      await rm(savePath, { force: true });
    throw error;
  }
}

export function registerMassUpdate(program: Command): void {
  const command = program
    .command("mass-update")
    .description("delete records by ISN and add others, all or none (ADALOD UPDATE, ADAMUP)")
    .argument("[path]", "the records to add, as for load")
    .addOption(databaseOption())
    .addOption(fileOption())
    .option(
      "--delete <isns>",
      "ISNs and ranges, such as 7,10-20 (DELISN)",
      (text, earlier: string[] = []) => [...earlier, text],
    )
    .option("--delete-list <path>", "a file with one ISN or range a line (DDISN)")
    .option("--save-deleted <path>", "keep the deleted records: compressed, or by the extension (SAVEDREC)")
    .addOption(yesOption());
  addLoadOptions(command).action(massUpdate);
}
