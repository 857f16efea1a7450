import { create } from "@bufbuild/protobuf";
import { Code, ConnectError } from "@connectrpc/connect";
import { FileParametersSchema } from "@inverta/api/catalog/v1/catalog";
import type { CatalogFile } from "@inverta/catalog";
import { InputError } from "@inverta/encoding";
import { definitionToMessage } from "@inverta/store";
import { moveStagedFile } from "@inverta/store/recovery";
import { checkStayingMembers } from "../../expanded-files.ts";
import { lockFile, switchGeneration } from "../../file-lock.ts";
import type { Job } from "../../jobs/job.ts";
import { counted, type Recovery } from "../recovery.ts";
import { inOrderOfNeed, renumbered } from "./file-sets.ts";
import type { StagedRestore } from "./staged-restore.ts";

interface Finish {
  database: number;
  /** By their numbers in the save. */
  files: number[];
  newFiles: number[];
  overwrite: boolean;
  regenerate: boolean;
  /** The database is still adding to the log being replayed. */
  keepsUp: boolean;
}

/** Puts the staged files into a running database, each with one log entry. */
export async function finishFiles(
  recovery: Recovery,
  job: Job,
  staged: StagedRestore,
  finish: Finish,
): Promise<void> {
  const { catalog } = recovery;
  const { staging, scope } = staged;
  const numbers = new Map(finish.files.map((file, at) => [scope.numberNow(file), finish.newFiles[at]]));
  const files = await catalog.files.list(staging.number);
  const gone = numbers.keys().find((number) => !files.some(({ file }) => file === number));
  if (gone !== undefined) {
    const problem = `at position ${staged.position} there is no file ${gone}; if it was deleted, end the regenerate before that`;
    throw new ConnectError(problem, Code.FailedPrecondition);
  }
  const edition = (await catalog.databases.find(finish.database))?.edition;
  if (files.some((file) => file.edition !== edition))
    throw new InputError(
      `the save is not of the ${edition} edition, as database ${finish.database} is; unload and load the files`,
    );
  const numberOf = (file: number): number => numbers.get(file) ?? file;
  checkStayingMembers(
    await catalog.files.list(finish.database),
    files.map((file) => renumbered(file, numberOf)),
  );
  // Under other numbers the files replace nothing that users could be changing.
  const keepsUp = finish.keepsUp && finish.newFiles.length === 0;
  const restoredFiles: number[] = [];
  Object.assign(job.result, { restoredFiles });
  for (const file of inOrderOfNeed(files)) {
    await job.safePoint();
    await finishFile(recovery, job, staged, { ...finish, keepsUp }, file, renumbered(file, numberOf));
    restoredFiles.push(numberOf(file.file));
    scope.drop(file.file);
  }
  if (finish.regenerate) staged.reportRegenerate();
  job.note("Restored records are not in the log. Take a save, so that a later regenerate gets past them.");
  job.result.position = String(staged.position);
}

async function finishFile(
  { catalog, nuclei }: Recovery,
  job: Job,
  staged: StagedRestore,
  { database, overwrite, keepsUp }: Finish,
  planned: CatalogFile,
  target: CatalogFile,
): Promise<void> {
  const { file } = target;
  job.beginStep(`putting file ${file} in place`);
  const parameters = create(FileParametersSchema, target.parameters);
  const replacement = { definition: definitionToMessage(target), parameters, overwrite };
  const lock = await lockFile(nuclei, { database, file, replacement }, job.signal);
  try {
    if (keepsUp) await staged.catchUp();
    const source = await catalog.files.find(staged.staging.number, planned.file);
    if (source?.version !== planned.version)
      throw new ConnectError(
        `file ${planned.file} was redefined while the restore ran; try again`,
        Code.Aborted,
      );
    const records = await moveStagedFile(staged.staging, source, lock, (count) => {
      lock.signal.throwIfAborted();
      job.advance(count);
    });
    const detail = `restored as of position ${staged.position} of database ${staged.save.database}`;
    const built = { topIsn: BigInt(source.topIsn), recordsLoaded: BigInt(records), detail };
    await switchGeneration(nuclei, lock, built, job.signal);
    const from = file === planned.file ? "" : ` from file ${planned.file}`;
    job.note(`Restored file ${file} of database ${database}${from}: ${counted(records, "record")}.`);
  } finally {
    lock.release();
  }
}
