import { Code, ConnectError } from "@connectrpc/connect";
import { FileScope, loadSave, regenerate, type SaveSource, type Staging } from "@inverta/store/recovery";
import type { Job } from "../../jobs/job.ts";
import type { Plan, PlanRequest } from "../plan/plan.ts";
import { counted, type Recovery } from "../recovery.ts";
import { checkSets, relatedFile } from "./file-sets.ts";

/** Carries out a plan in a staged database, which nobody sees. */
export class StagedRestore {
  readonly staging: Staging;
  readonly plan: Plan<SaveSource>;
  readonly scope: FileScope;
  /** The last entry that the staged tables hold. */
  position: number;
  readonly #recovery: Recovery;
  readonly #job: Job;

  constructor(
    recovery: Recovery,
    job: Job,
    staging: Staging,
    plan: Plan<SaveSource>,
    choice: PlanRequest<SaveSource>["choice"],
  ) {
    this.#recovery = recovery;
    this.#job = job;
    this.staging = staging;
    this.plan = plan;
    this.position = this.save.position;
    this.scope = new FileScope(
      choice,
      new Map([...plan.copies].map(([file, [copy]]) => [file, copy?.position ?? 0])),
    );
  }

  get save(): SaveSource {
    return this.plan.chain[0] as SaveSource;
  }

  async build(standsAlone: boolean): Promise<void> {
    const { staging, scope, plan, save } = this;
    const job = this.#job;
    job.beginStep("restoring records");
    const onProgress = (records: number): Promise<void> => {
      job.advance(records);
      return job.safePoint();
    };
    await loadSave(staging, {
      chain: plan.chain,
      takes: (file) => scope.has(file) && !plan.copies.has(file),
      isFirst: true,
      names: plan.line.names(save.history, staging.history),
      onHeader: ({ files }) => checkSets(files.map(relatedFile), (file) => scope.has(file), standsAlone),
      onProgress,
    });
    const saves = plan.chain.toReversed().map(({ location }) => location);
    job.note(`Read ${saves.join(" and ")}, of database ${save.database} at position ${save.position}.`);
    for (const [copy, files] of Map.groupBy(plan.copies, ([, [latest]]) => latest as SaveSource)) {
      const numbers = files.map(([file]) => file);
      await loadSave(staging, {
        chain: files[0]?.[1] ?? [],
        takes: (file) => numbers.includes(file),
        isFirst: false,
        names: plan.line.names(copy.history, staging.history),
        onHeader: () => {},
        onProgress,
      });
      job.note(
        `Took file ${numbers.join(", ")} from ${copy.location}, at position ${copy.position}, because of a load.`,
      );
    }
    job.result = { recordsRead: job.progress.done };

    job.beginStep("regenerating", plan.position - this.position);
    await this.#replay(plan.position, () => job.safePoint());
    if (this.position < plan.position)
      throw new ConnectError(`the log after position ${this.position} has gone meanwhile`, Code.Aborted);
    await staging.tidy();
  }

  /** Takes in what was committed while the restore ran. Users are waiting, so it cannot be suspended. */
  async catchUp(): Promise<void> {
    await this.#replay(Infinity, async () => this.#job.signal.throwIfAborted());
    await this.staging.tidy();
  }

  reportRegenerate(): void {
    const count = this.position - this.save.position;
    this.#job.note(`Regenerated ${counted(count, "position")} of the log, up to ${this.position}.`);
  }

  async #replay(until: number, between: () => Promise<void>): Promise<void> {
    const { staging, scope, plan } = this;
    const run = { staging, scope, hyperExits: this.#recovery.hyperExits, signal: this.#job.signal };
    for await (const stretch of plan.line.stretches(this.position, until)) {
      await regenerate(run, stretch, plan.line.names(stretch.history, staging.history));
      this.position += stretch.entries.length;
      this.#job.advance(stretch.entries.length);
      await between();
    }
  }
}
