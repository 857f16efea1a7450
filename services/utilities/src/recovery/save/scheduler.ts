import { Code, ConnectError } from "@connectrpc/connect";
import type { Save, SaveSchedule } from "@inverta/catalog";
import { Wakeup } from "@inverta/service";
import type { Job } from "../../jobs/job.ts";
import type { Recovery } from "../recovery.ts";
import { saveToFolder } from "./save.ts";
import { expiredSaves, nextRunTime } from "./schedule.ts";

/** Clocks can be set, so no wait is long. */
const waitMsMax = 60_000;
const retryMs = 30_000;
const passingCodes = [Code.Unavailable, Code.ResourceExhausted, Code.Aborted];

/** Takes the saves whose time has come, one after another. The time moves on only afterwards, so a missed one is made up. */
export class Scheduler {
  readonly changed = new Wakeup();
  readonly #recovery: Recovery;

  constructor(recovery: Recovery) {
    this.#recovery = recovery;
  }

  async run(signal: AbortSignal): Promise<void> {
    await this.#catalogueFolder();
    for (;;) {
      const schedules = await this.#recovery.catalog.saves.schedules();
      const dueMs = ({ nextRunAt }: SaveSchedule): number => (nextRunAt?.getTime() ?? Infinity) - Date.now();
      const [next] = schedules.sort((left, right) => dueMs(left) - dueMs(right));
      if (next && dueMs(next) <= 0) await this.#runOnce(next, signal);
      else await this.changed.wait(signal, Math.min(next ? dueMs(next) : Infinity, waitMsMax));
    }
  }

  /** The folder outlives the catalogue when PostgreSQL is lost. */
  async #catalogueFolder(): Promise<void> {
    const { catalog, catalogue, folder, log } = this.#recovery;
    const known = new Set(
      (await catalog.saves.list(0)).flatMap((save) => (save.inFolder ? save.location : [])),
    );
    for (const name of await folder.names()) {
      if (known.has(name)) continue;
      const save = await folder
        .describe(name)
        .catch((err: unknown) => log.warn({ err, name }, "a save cannot be read"));
      if (save) await catalogue.add(save);
    }
  }

  async #runOnce(schedule: SaveSchedule, signal: AbortSignal): Promise<void> {
    const { catalog, jobs, log } = this.#recovery;
    const { database } = schedule;
    const failure = await jobs
      .attached({ kind: "save", database, user: "schedule" }, signal, (job) => this.#save(schedule, job))
      .catch((error: unknown) => ConnectError.from(error));
    signal.throwIfAborted();
    let nextRunAt = nextRunTime(schedule);
    if (failure) {
      log.error({ database }, `a scheduled save failed: ${failure.rawMessage}`);
      // A nightly save should not wait for the next night because a nucleus was restarting.
      if (passingCodes.includes(failure.code))
        nextRunAt = new Date(Math.min(nextRunAt?.getTime() ?? Infinity, Date.now() + retryMs));
    }
    await catalog.saves.noteRun(schedule, { nextRunAt, problem: failure?.rawMessage ?? "" });
  }

  async #save(schedule: SaveSchedule, job: Job): Promise<void> {
    const { catalogue } = this.#recovery;
    const order = { database: schedule.database, files: [] };
    const base = await this.#base(schedule);
    try {
      await saveToFolder(this.#recovery, { ...order, base }, job);
    } catch (error) {
      if (!base || !(error instanceof ConnectError && error.code === Code.FailedPrecondition)) throw error;
      job.note(`Taking a full save: ${error.rawMessage}.`);
      await saveToFolder(this.#recovery, { ...order, base: undefined }, job);
    }
    for (const save of expiredSaves(await this.#inFolder(schedule.database), schedule.keep)) {
      await catalogue.forget(save);
      job.note(`Deleted ${save.location}.`);
    }
  }

  /** Undefined if a full save is due, or a save of the chain is no longer there to build on. */
  async #base({ database, increments }: SaveSchedule): Promise<Save | undefined> {
    const { catalogue, folder } = this.#recovery;
    const saves = (await this.#inFolder(database)).filter(({ partial }) => !partial);
    if (saves.findIndex(({ basePosition }) => basePosition === null) >= increments) return undefined;
    const chain = (await catalogue.latest(database, ({ inFolder }) => inFolder)) ?? [];
    for (const save of chain) if (await folder.problemWith(save)) return undefined;
    return chain[0];
  }

  async #inFolder(database: number): Promise<Save[]> {
    return (await this.#recovery.catalog.saves.list(database)).filter(({ inFolder }) => inFolder);
  }
}
