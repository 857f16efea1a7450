import { randomUUID } from "node:crypto";
import { toJson } from "@bufbuild/protobuf";
import { Code, ConnectError } from "@connectrpc/connect";
import { type RunSummary, RunSummarySchema } from "@inverta/api/postprocess/v1/postprocess";
import { type Profile, UtilityRuns } from "@inverta/api/postprocess/v1/profile";
import type { Catalog, ProfileRun, SavedProfile } from "@inverta/catalog";
import { InputError } from "@inverta/encoding";
import { explainFullDisk, type Logger, toConnectError, Wakeup } from "@inverta/service";
import type { LogRuns } from "../log-runs.ts";
import { runMetrics } from "../metrics.ts";
import { definitionOf, findProfile, whyGivenUp } from "./look-up.ts";
import type { RunFolders } from "./run-folders.ts";
import { nextRunTime } from "./schedule.ts";

interface Parts {
  readonly catalog: Catalog;
  readonly runs: LogRuns;
  readonly folders: RunFolders;
  readonly log: Logger;
}

export interface RunOrder {
  readonly scheduled: boolean;
  readonly utilityRuns?: UtilityRuns;
  readonly signal: AbortSignal;
  onProgress?(imagesRead: number): void;
}

const interrupted = "it was interrupted; the next run covers its changes";

/**
 * Runs saved profiles. A run writes a draft and makes it durable, then one transaction marks the run finished and
 * moves the profile, and then the draft is renamed. The catalog alone thus decides what becomes of a draft, and
 * `settle` carries that out, for a run that has just ended as for one whose process died.
 */
export class Runner {
  /** Notified when a run has finished, for the announcer. */
  readonly finished = new Wakeup();
  /** Notified when there may be something to settle or expire. */
  readonly untidy = new Wakeup();
  readonly #parts: Parts;
  readonly #busyProfiles = new Set<string>();
  readonly #ownRuns = new Set<string>();

  constructor(parts: Parts) {
    this.#parts = parts;
  }

  isBusy(name: string): boolean {
    return this.#busyProfiles.has(name);
  }

  /** Does `work` while no run or change of the profile is under way. */
  async exclusively<Result>(name: string, work: () => Promise<Result>): Promise<Result> {
    if (this.isBusy(name)) throw busy(name);
    this.#busyProfiles.add(name);
    try {
      return await work();
    } finally {
      this.#busyProfiles.delete(name);
    }
  }

  run(name: string, order: RunOrder): Promise<ProfileRun> {
    return this.exclusively(name, async () => {
      const { catalog, log } = this.#parts;
      await this.settleAbandoned(name);
      const saved = await findProfile(catalog, name);
      if (saved.database === null) throw new InputError("the default profile has no files, so it cannot run");
      const id = randomUUID();
      this.#ownRuns.add(id);
      try {
        const run = await catalog.profileRuns.begin({ id, profile: name, scheduled: order.scheduled });
        if (!run) throw busy(name);
        const failure = await runMetrics
          .measure("job", order.signal, () => this.#attempt(run, saved, order))
          .then(
            () => undefined,
            (error: unknown) =>
              order.signal.aborted
                ? new ConnectError(interrupted, Code.Canceled)
                : toConnectError(
                    explainFullDisk(error, "the postprocess output folder"),
                    log,
                    `profile ${name}`,
                  ),
          );
        // A commit whose answer was lost may have taken place, so the catalog has the last word.
        const ended = await this.#settle(id, failure?.rawMessage ?? interrupted);
        if (ended?.state === "finished") return ended;
        log.error({ profile: name, run: run.number, problem: failure?.rawMessage }, "a run failed");
        throw failure ?? new ConnectError(interrupted, Code.Aborted);
      } finally {
        this.#ownRuns.delete(id);
        this.untidy.notify();
      }
    });
  }

  /** Settles the runs, of one profile or all, that this process is not working on. */
  async settleAbandoned(name?: string): Promise<void> {
    for (const { id, profile } of await this.#parts.catalog.profileRuns.unsettled()) {
      if (!this.#ownRuns.has(id) && (name ?? profile) === profile) await this.#settle(id, interrupted);
    }
  }

  async #settle(id: string, problem: string): Promise<ProfileRun | undefined> {
    const { catalog, folders } = this.#parts;
    const run = await catalog.profileRuns.end(id, problem);
    if (!run || run.settled) return run;
    await (run.state === "finished" ? folders.publish(run) : folders.remove(run));
    await catalog.profileRuns.mark(id, { settled: true });
    if (run.state === "finished") this.finished.notify();
    return { ...run, settled: true };
  }

  async #attempt(run: ProfileRun, saved: SavedProfile, order: RunOrder): Promise<void> {
    const { catalog } = this.#parts;
    const givenUp = await whyGivenUp(catalog, saved);
    if (givenUp) throw new ConnectError(givenUp, Code.FailedPrecondition);
    const profile = definitionOf(saved);
    // Nobody reads the warnings of a job, so by default it goes no further than its rows can show.
    profile.utilityRuns = order.utilityRuns || profile.utilityRuns || UtilityRuns.STOP;
    const summary = await this.#writeDraft(run, saved, profile, order);
    await catalog.profileRuns.finish(run.id, saved, {
      position: Number(summary.untilPosition),
      summary: toJson(RunSummarySchema, summary),
      nextRunAt: order.scheduled ? nextRunTime(profile) : undefined,
    });
  }

  async #writeDraft(
    run: ProfileRun,
    after: SavedProfile,
    profile: Profile,
    order: RunOrder,
  ): Promise<RunSummary> {
    const { runs, folders } = this.#parts;
    await folders.begin(run);
    for await (const step of runs.run(profile, { name: after.name, after, signal: order.signal })) {
      if (step.kind === "progress") order.onProgress?.(step.imagesRead);
      else if (step.kind === "part") await folders.append(run, step.name, step.bytes);
      else return folders.seal(run).then(() => step.summary);
    }
    throw new Error("the run ended with no summary");
  }
}

function busy(name: string): ConnectError {
  return new ConnectError(`profile ${name} is running or being changed; try again later`, Code.Aborted);
}
