import { tmpdir } from "node:os";
import { Code, ConnectError } from "@connectrpc/connect";
import type { ImportFilesStart } from "@inverta/api/utilities/v1/utilities";
import { InputError } from "@inverta/encoding";
import { toConnectError } from "@inverta/service";
import { SpillFile } from "@inverta/sort";
import { parametersFromMessage } from "@inverta/store";
import { chooseFiles } from "../../checks/choose-files.ts";
import { checkStayingMembers } from "../../expanded-files.ts";
import type { Job } from "../../jobs/job.ts";
import type { Parts } from "../../parts.ts";
import { Intake } from "../formats/intake.ts";
import { type Block, readBlocks } from "../formats/transfer/blocks.ts";
import { TransferInput } from "../formats/transfer/reader.ts";
import { type MovedFile, reportMoved } from "../job-report.ts";
import { fill } from "../load/fill.ts";
import { lockedTarget, newTrialTarget } from "../load/target.ts";
import type { Upload } from "../upload.ts";
import { inOrderOfNeed, relocated } from "./relocation.ts";
import { type SpooledFile, spoolFiles } from "./spool.ts";

/**
 * The whole export is checked and put aside before the first file is locked. The files then go one at a time,
 * since the nucleus must lock a file's relatives to check their constraints.
 */
export async function importFiles(
  parts: Parts,
  job: Job,
  start: ImportFilesStart,
  upload: Upload,
): Promise<{ files: MovedFile[]; jobId: bigint; warnings: string[] }> {
  const { all } = await chooseFiles(parts.catalog, start.database, []);
  const existing = new Set(all.map(({ file }) => file));
  const choice = new FileChoice(start, existing);
  const spill = await SpillFile.create<Block>(parts.settings.workFolder ?? tmpdir());
  try {
    job.beginStep("checking the export");
    const blocks = readBlocks(upload.bytes(job.signal));
    const spooled = await spoolFiles(
      blocks,
      spill,
      (file) => choice.offer(file),
      (count) => job.advance(count),
    );
    const relocation = { numbers: choice.settle(), existing, name: start.name };
    const warnings: string[] = [];
    const files = spooled.map((file) => ({
      ...file,
      ...relocated(file, relocation, (line) => warnings.push(line)),
    }));
    checkStayingMembers(
      all,
      files.map(({ definition, parameters }) => ({
        ...definition,
        parameters: parametersFromMessage(parameters),
      })),
    );
    const imported = await importAll(parts, job, start, files);
    const moved = files.flatMap((file) => imported.get(file) ?? []);
    reportMoved(job, start.test ? "a test, which would have imported" : "imported", moved);
    for (const line of warnings) job.warn(line);
    return { files: moved, jobId: BigInt(job.id), warnings };
  } finally {
    await spill.close();
  }
}

/** Which of an export's files are imported, and as what. It refuses as early as it can. */
class FileChoice {
  readonly #start: ImportFilesStart;
  readonly #existing: ReadonlySet<number>;
  readonly #offered: number[] = [];
  readonly #numbers = new Map<number, number>();

  constructor(start: ImportFilesStart, existing: ReadonlySet<number>) {
    const { files, newFiles } = start;
    this.#start = start;
    this.#existing = existing;
    if (newFiles.length > 0 && newFiles.length !== Math.max(files.length, 1))
      throw new InputError("give one new number for each file that --file names");
    if ([files, newFiles].some((list) => new Set(list).size < list.length))
      throw new InputError("a file is named twice");
  }

  offer(file: number): boolean {
    const { database, files, newFiles, name, overwrite } = this.#start;
    this.#offered.push(file);
    if (files.length > 0 && !files.includes(file)) return false;
    if (this.#numbers.size > 0 && (name !== "" || (files.length === 0 && newFiles.length > 0)))
      throw new InputError(
        "a new name or number is for one file, and the export has several; choose with --file",
      );
    const number = newFiles[Math.max(files.indexOf(file), 0)] ?? file;
    if (number === 0)
      throw new InputError("the input's records never were in a file; give a number with --as");
    if (this.#existing.has(number) && !overwrite) {
      const advice = "give --overwrite, or another number with --as";
      throw new ConnectError(
        `database ${database} already has a file ${number}; ${advice}`,
        Code.AlreadyExists,
      );
    }
    this.#numbers.set(file, number);
    return true;
  }

  settle(): ReadonlyMap<number, number> {
    const missing = this.#start.files.find((file) => !this.#numbers.has(file));
    if (missing === undefined) return this.#numbers;
    throw new ConnectError(
      `the export has no file ${missing}, only ${this.#offered.slice(0, 50).join(", ")}`,
      Code.NotFound,
    );
  }
}

async function importAll(
  parts: Parts,
  job: Job,
  start: ImportFilesStart,
  files: readonly SpooledFile[],
): Promise<Map<SpooledFile, MovedFile>> {
  const imported = new Map<SpooledFile, MovedFile>();
  const queue = inOrderOfNeed(files);
  const postponed = new Set<SpooledFile>();
  for (const [at, file] of queue.entries()) {
    try {
      imported.set(file, await importFile(parts, job, start, file));
    } catch (error) {
      // Old records of a file that is still to come may refer to keys that this one no longer has.
      const isRefusal = error instanceof ConnectError && error.code === Code.FailedPrecondition;
      if (isRefusal && start.overwrite && !postponed.has(file) && at < queue.length - 1) {
        postponed.add(file);
        queue.push(file);
        continue;
      }
      reportMoved(job, "imported", [...imported.values()]);
      const { rawMessage, code } = toConnectError(error, parts.log, "import");
      const done = start.test ? [] : [...imported.values()].map((moved) => moved.file);
      const outcome = done.length > 0 ? `. Imported before it: ${done.slice(0, 50).join(", ")}` : "";
      throw new ConnectError(`file ${file.definition.file}: ${rawMessage}${outcome}`, code);
    }
  }
  return imported;
}

async function importFile(
  parts: Parts,
  job: Job,
  start: ImportFilesStart,
  spooled: SpooledFile,
): Promise<MovedFile> {
  const { database, overwrite, test } = start;
  const { definition, parameters } = spooled;
  const { file, name } = definition;
  const input = await TransferInput.open(spooled.blocks());
  const target = test
    ? newTrialTarget(parts, file, input.file, job.signal)
    : await lockedTarget(
        parts,
        { database, file, replacement: { definition, parameters, overwrite } },
        job.signal,
      );
  try {
    const options = { exits: parts.hyperExits, stepPrefix: `file ${file}: ` };
    const filled = await fill(job, target, new Intake(input.read(target)), options);
    const topIsn = BigInt(Math.max(filled.topIsn, Number(spooled.topIsn)));
    const recordCount = BigInt(filled.loaded);
    await target.commit({ topIsn, recordsLoaded: recordCount, detail: "imported", user: job.row.user });
    return { file, name, recordCount, topIsn };
  } finally {
    await target.release();
  }
}
