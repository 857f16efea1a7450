import type { HyperExits, RecordCipher } from "@inverta/record";
import type { NewRecord } from "@inverta/store";
import { isnBounds } from "@inverta/store";
import type { IsnRanges } from "@inverta/store/moving";
import type { Job } from "../../jobs/job.ts";
import type { Intake } from "../formats/intake.ts";
import { failureOf } from "../job-report.ts";
import { Admission } from "./admission.ts";
import { IsnGiver } from "./isn-giver.ts";
import type { Target } from "./target.ts";

export interface FillOptions {
  readonly exits: HyperExits;
  readonly cipher?: RecordCipher | undefined;
  readonly deleted?: IsnRanges;
  readonly newIsns?: boolean;
  readonly needsIsns?: boolean;
  readonly isnReuse?: boolean | undefined;
  /** Before the names of its steps. */
  readonly stepPrefix?: string;
}

export interface Filled {
  loaded: number;
  deleted: number;
  topIsn: number;
  /** Otherwise there is nothing to commit. */
  isBuilt: boolean;
}

/** Builds the target's next generation from the intake's records. Throws unless it may be committed. */
export async function fill(job: Job, target: Target, intake: Intake, options: FillOptions): Promise<Filled> {
  const { exits, cipher, deleted = [], newIsns = false, needsIsns = false, stepPrefix = "" } = options;
  const { parameters, signal } = target;
  const isns = new IsnGiver({
    topIsn: target.topIsn,
    bounds: isnBounds(parameters),
    reuse: options.isnReuse ?? parameters.isnReuse ?? false,
    existing: target.existingIsns,
    deleted,
  });
  const admission = new Admission({ ...target, exits, cipher, newIsns, needsIsns }, intake, isns);
  const onStep = (step: string): void => job.beginStep(stepPrefix + step);
  try {
    if (deleted.length > 0) await isns.learnExisting();
    onStep("reading records");
    // Input that adds nothing is not worth a copy of the file.
    const batches = admission.records();
    const first = await batches.next();
    const isBuilt = !first.done || isns.deletedCount > 0 || target.isNew;
    async function* records(): AsyncGenerator<NewRecord[]> {
      for (let batch = first; !batch.done; batch = await batches.next()) {
        job.advance(batch.value.length);
        yield batch.value;
      }
    }
    if (isBuilt)
      await target.build(records(), { without: deleted, duplicates: admission.duplicates, signal, onStep });
    intake.check();
    return { loaded: admission.count, deleted: isns.deletedCount, topIsn: isns.topIsn, isBuilt };
  } catch (error) {
    throw failureOf(job, intake, error);
  }
}
