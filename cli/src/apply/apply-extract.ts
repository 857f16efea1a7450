// One extract: all of it is read and checked before any file changes.
import { EmptyValueRule } from "@inverta/api/nucleus/v1/apply";
import type { InputOptions, Source } from "@inverta/postprocess/engine";
import { SpillFile } from "@inverta/sort";
import { describeFailure } from "../failure.ts";
import { describeProgress } from "../post/input-run.ts";
import { counted, withProgress } from "../progress.ts";
import type { ApplyCall } from "./apply-call.ts";
import { converter, type Wanted } from "./conversion.ts";
import { type Identity, overlaps, standingOf } from "./order.ts";
import { type FilePart, SortedExtract, type SourceChange } from "./sorted-extract.ts";
import type { Target } from "./target.ts";
import { sendRecords } from "./transactions.ts";
import { WantedRecords } from "./wanted-records.ts";

export interface Run {
  readonly call: ApplyCall;
  readonly targets: readonly Target[];
  readonly inputs: InputOptions;
  readonly spillFolder: string;
  readonly batchRecords: number;
  readonly emptyNulls: boolean;
  readonly keepsLargeValues: boolean;
  readonly rewinds: boolean;
  readonly signal: AbortSignal;
  warn(text: string): void;
  /** For each record of which the extract lacks large values. */
  noteLacking(text: string): void;
}

export interface Extract {
  readonly name: string;
  readonly source: Source;
  /** The files have what its utility runs did. */
  readonly reloaded: boolean;
}

/** What one run did with one extract's changes of one file. */
export interface Outcome {
  readonly input: string;
  readonly file: number;
  readonly outcome: "applied" | "resumed" | "repeated" | "empty";
  /** The counts include those of the runs that it resumes. */
  readonly records: number;
  readonly stored: number;
  readonly updated: number;
  readonly deleted: number;
}

interface Due {
  readonly extract: Identity;
  readonly recordsDone: number;
  readonly wanted: WantedRecords;
  readonly convert: ReturnType<typeof converter>;
  /** The records that it leaves in the file and that need not be there before. */
  newRecords: number;
}

export async function* applyExtract(run: Run, extract: Extract): AsyncGenerator<Outcome> {
  const { name: input, source } = extract;
  const spill = await SpillFile.create<Wanted>(run.spillFolder);
  const sorted = new SortedExtract(run.spillFolder);
  try {
    await withProgress(
      () => `${input}: read ${describeProgress(source)}…`,
      () => sorted.read(source, run.signal),
    );
    const due = choose(run, extract, sorted.parts, spill);
    if (due.size > 0) await stage(run, input, sorted, due);
    for (const target of run.targets) {
      const { file } = target;
      const work = due.get(file);
      if (work) yield await send(run, target, work);
      else {
        const outcome = sorted.parts.has(file) ? "repeated" : "empty";
        yield { input, file, outcome, records: 0, stored: 0, updated: 0, deleted: 0 };
      }
    }
  } finally {
    await Promise.all([sorted.close(), spill.close()]);
  }
}

/** The files that the extract has work for. Throws if it does not suit one of them. */
function choose(
  run: Run,
  { name, source, reloaded }: Extract,
  parts: ReadonlyMap<number, FilePart>,
  spill: SpillFile<Wanted>,
): Map<number, Due> {
  if (reloaded && !parts.values().some(({ utilityRun }) => utilityRun))
    throw new Error(`--reloaded needs the extract with the utility run first, and ${name} has none`);
  const due = new Map<number, Due>();
  for (const target of run.targets) {
    const { file, state } = target;
    const part = parts.get(file);
    if (!part) continue;
    const extract = {
      name,
      digest: part.digest,
      sourceDatabase: run.inputs.format === "adacdc" ? (source.files.get(file)?.database ?? 0) : 0,
      firstMicros: BigInt(part.firstMicros),
      lastMicros: BigInt(part.lastMicros),
    };
    const standing = standingOf(extract, file, state);
    if (standing.kind === "repeated") continue;
    const { recordsDone, warning } = standing;
    if (part.utilityRun && !reloaded && recordsDone === 0) {
      const { kind, place } = part.utilityRun;
      const [what, cure] =
        kind === "emptied"
          ? ["refreshed or deleted", "Refresh the file"]
          : ["created or loaded", "Refresh the file and load an unload taken after that"];
      throw new Error(
        `a utility ${what} file ${file} at ${place}, and no extract has what it did. ${cure}, then apply from ${name} on with --reloaded`,
      );
    }
    if (warning) run.warn(`file ${file}: ${warning}`);
    const convert = converter(source, target, name);
    due.set(file, { extract, recordsDone, wanted: new WantedRecords(spill), convert, newRecords: 0 });
  }
  return due;
}

async function stage(
  run: Run,
  input: string,
  sorted: SortedExtract,
  due: ReadonlyMap<number, Due>,
): Promise<void> {
  let checked = 0;
  const onOlder = ({ file, isn }: SourceChange): void => {
    if (run.rewinds) return;
    throw new Error(
      `${input}, file ${file}, ISN ${isn}: a change is older than the one before it. Likely cause: extracts joined in the wrong order. If a clock was set back, give --rewind`,
    );
  };
  const work = async (): Promise<void> => {
    for await (const changes of sorted.lastChanges(onOlder)) {
      run.signal.throwIfAborted();
      for (const change of changes) {
        const part = due.get(change.file);
        if (!part) continue;
        const record = part.convert(change);
        if (record.lacking.length > 0) {
          const lack = `${input}, file ${change.file}, ISN ${change.isn}: the extract lacks the large value of ${record.lacking.join(", ")}`;
          if (!run.keepsLargeValues)
            throw new Error(
              `${lack}, which lies in the LOB file. --keep-large-values applies the rest, and lists such records`,
            );
          run.noteLacking(lack);
        }
        await part.wanted.add(record);
        if (change.stores && !change.deleted) part.newRecords++;
        checked++;
      }
    }
    for (const { wanted } of due.values()) await wanted.flush();
  };
  await withProgress(() => `${input}: checked ${counted(checked, "record")}…`, work);
}

async function send(run: Run, target: Target, due: Due): Promise<Outcome> {
  const { extract, recordsDone, wanted } = due;
  const { call, batchRecords } = run;
  const { file } = target;
  const progress = (): string => {
    const last = target.state.extracts.at(-1);
    const done = last && Buffer.compare(last.digest, extract.digest) === 0 ? last.recordsDone : 0;
    return `${done.toLocaleString("en-US")} of ${counted(wanted.count, "record")}`;
  };
  const work = { call, target, extract, wanted, batchRecords, emptyValues: emptyValueRule(run) };
  // After a rewind, a resumption or an overlap, the file can rightly lack a record that is updated.
  const follows = !run.rewinds && recordsDone === 0 && !overlaps(extract, target.state);
  let displaced: number;
  try {
    displaced = await withProgress(
      () => `${extract.name}, file ${file}: applied ${progress()}…`,
      () => sendRecords(work, recordsDone),
    );
  } catch (error) {
    throw new Error(
      `${describeFailure(error)}\n${extract.name} stopped in file ${file} after ${progress()}; it is safe to run the same command again`,
    );
  }
  const { records = 0, stored = 0, updated = 0, deleted = 0 } = target.state.extracts.at(-1) ?? {};
  const absent = stored - displaced - due.newRecords;
  if (follows && absent > 0)
    run.warn(
      `${extract.name} updates at least ${counted(absent, "record")} that file ${file} did not have. Unless the unload is newer than this extract, an earlier one is missing: give that and every later extract with --rewind`,
    );
  const outcome = recordsDone > 0 ? "resumed" : "applied";
  return { input: extract.name, file, outcome, records, stored, updated, deleted };
}

/** ADACDC leaves a record with a null compressed, whereas ADASEL writes blanks or zeros. */
export function emptyValueRule({ inputs, emptyNulls }: Pick<Run, "inputs" | "emptyNulls">): EmptyValueRule {
  if (emptyNulls) return EmptyValueRule.NULL;
  return inputs.format === "adacdc" || inputs.nullIndicators
    ? EmptyValueRule.UNSPECIFIED
    : EmptyValueRule.KEEPS_NULL;
}
