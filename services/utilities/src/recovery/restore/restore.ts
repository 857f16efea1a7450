import type { JsonObject } from "@bufbuild/protobuf";
import { Code, ConnectError } from "@connectrpc/connect";
import type { RestoreStart } from "@inverta/api/utilities/v1/recovery";
import { type Catalog, fileNumberMax, type Save } from "@inverta/catalog";
import { InputError } from "@inverta/encoding";
import { discardStaging, type SaveSource, Staging } from "@inverta/store/recovery";
import { checkName, checkNumber } from "../../databases/create.ts";
import type { Job } from "../../jobs/job.ts";
import { saveFromMessage } from "../catalogue.ts";
import { archiveStore } from "../log/segment-stores.ts";
import { type Plan, planFrom } from "../plan/plan.ts";
import { type Target, targetOf } from "../plan/survey.ts";
import type { Recovery } from "../recovery.ts";
import type { CallerFiles } from "./caller-files.ts";
import { chooseSave } from "./choose-save.ts";
import { finishDatabase } from "./finish-database.ts";
import { finishFiles } from "./finish-files.ts";
import { StagedRestore } from "./staged-restore.ts";

/** What no look-up is needed for. */
export function checkStart({
  database,
  name,
  files,
  newFiles,
  exclude,
  regenerate,
  until,
  history,
  segments,
}: RestoreStart): void {
  checkNumber(database);
  if (name) checkName(name);
  if ([...files, ...newFiles, ...exclude].some((file) => file < 1 || file > fileNumberMax))
    throw new InputError(`a file number must be from 1 to ${fileNumberMax}`);
  if (newFiles.length > 0 && newFiles.length !== files.length)
    throw new InputError("give one new number for each file");
  if ([files, newFiles].some((numbers) => new Set(numbers).size < numbers.length))
    throw new InputError("a file is named twice");
  if (files.length > 0 && exclude.length > 0)
    throw new InputError("choose files or exclude some, but not both");
  if (!regenerate && (until?.point.case || history || segments.length > 0))
    throw new InputError("an end, a history and segments are for a regenerate");
}

export async function restore(
  recovery: Recovery,
  start: RestoreStart,
  caller: CallerFiles,
  job: Job,
): Promise<void> {
  const { catalog } = recovery;
  const { database, overwrite } = start;
  const target = start.regenerate ? targetOf(start.until) : undefined;
  const { save, available } = await savesOf(recovery, start, caller, target);
  const existing = await catalog.databases.find(database);
  const files = chosenFiles(start, save);
  const choice = { files, exclude: start.exclude };
  const intoDatabase = existing !== undefined && files.length > 0;
  const taken = new Set((await catalog.files.list(database)).map(({ file }) => file));
  const inTheWay = intoDatabase
    ? (start.newFiles.length > 0 ? start.newFiles : files).find((file) => taken.has(file))
    : undefined;
  if (!overwrite && existing && (!intoDatabase || inTheWay !== undefined)) {
    const what = intoDatabase
      ? `database ${database} already has a file ${inTheWay}`
      : `database ${database} already exists`;
    throw new ConnectError(
      `${what}; choose another number, or replace it with --overwrite`,
      Code.AlreadyExists,
    );
  }
  if (intoDatabase && start.name) throw new InputError("a new name is for a whole database");
  if (!existing && start.newFiles.length > 0)
    throw new InputError(`files get new numbers only in a database that exists, and ${database} does not`);

  job.beginStep("reading the log");
  const stores = [caller.segments(start.segments), archiveStore(recovery.plog, save.database, job.signal)];
  const plan = await planFrom(catalog, {
    ...{ save, available, choice },
    log: target && { stores, target, history: start.history },
    problemWith: (used) => (used.inFolder ? recovery.folder.problemWith(used) : caller.problemWith(used)),
    onEntries(count) {
      job.advance(count);
      return job.safePoint();
    },
  });
  for (const line of plan.notes) job.note(line);
  refuseShortfall(plan, intoDatabase ? inTheWay !== undefined : taken.size > 0);

  const leftovers = { staging: -job.id, database, holder: `inverta-restore-${job.id}` };
  await job.leaves(leftovers);
  const staged = new StagedRestore(
    recovery,
    job,
    await Staging.create(catalog, leftovers.staging),
    plan,
    choice,
  );
  await staged.build(!intoDatabase);
  const keepsUp =
    target !== undefined &&
    Object.keys(target).length === 0 &&
    !plan.obstacle &&
    plan.line.last.log.id.history === existing?.history;
  if (intoDatabase) {
    await finishFiles(recovery, job, staged, { ...start, files, keepsUp });
    await discardStaging(catalog, leftovers.staging);
  } else {
    const whole = files.length === 0 && start.exclude.length === 0;
    await finishDatabase(recovery, job, staged, {
      ...start,
      whole,
      keepsUp,
      holder: existing && leftovers.holder,
    });
  }
  if (plan.obstacle)
    throw new ConnectError(
      `the regenerate stopped at position ${plan.position}, which is consistent: ${plan.obstacle}`,
      Code.FailedPrecondition,
    );
}

export async function cleanUpRestore(
  catalog: Catalog,
  { staging, database, holder }: JsonObject,
): Promise<void> {
  await catalog.leases.endReservation({ database: Number(database), holder: String(holder) });
  await discardStaging(catalog, Number(staging));
}

async function savesOf(
  { catalog, catalogue, folder }: Recovery,
  start: RestoreStart,
  caller: CallerFiles,
  target: Target | undefined,
): Promise<{ save: SaveSource; available: SaveSource[] }> {
  const named = start.saves.map(saveFromMessage);
  const chosen = start.save ? await catalogue.find(start.save) : chooseSave(named, target);
  const all = [...named, ...(await catalog.saves.list(chosen.database))];
  const available = [...Map.groupBy(all, ({ id }) => id).values()].map(([first]): SaveSource => {
    const save = first as Save;
    return { ...save, read: () => (save.inFolder ? folder.read(save.location) : caller.readSave(save)) };
  });
  return { save: available.find(({ id }) => id === chosen.id) as SaveSource, available };
}

/** Empty for the whole database. */
function chosenFiles({ files, exclude, regenerate }: RestoreStart, save: Save): number[] {
  // The log may define a file that the save lacks.
  const mayFollow = regenerate && !save.partial;
  const lacking = mayFollow ? undefined : [...files, ...exclude].find((file) => !save.files.includes(file));
  if (lacking !== undefined) throw new ConnectError(`${save.location} has no file ${lacking}`, Code.NotFound);
  if (files.length > 0 || !save.partial) return files;
  const rest = save.files.filter((file) => !exclude.includes(file));
  if (rest.length === 0) throw new InputError("all of the save's files are excluded");
  return rest;
}

/** Half a recovery is better than nothing, but must not take the place of records unasked. */
function refuseShortfall({ obstacle, position }: Plan<Save>, replacesRecords: boolean): void {
  if (!obstacle || !replacesRecords) return;
  throw new ConnectError(
    `nothing was replaced, since the regenerate would stop at position ${position}: ${obstacle}. ` +
      `To accept that state, add --until ${position}`,
    Code.FailedPrecondition,
  );
}
