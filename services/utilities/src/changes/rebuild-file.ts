import { Code, ConnectError } from "@connectrpc/connect";
import type { ReservedFile } from "@inverta/api/nucleus/v1/nucleus";
import type { RebuildFileRequest } from "@inverta/api/utilities/v1/rebuild";
import { sleep } from "@inverta/service";
import { Definitions, definitionFromMessage, layoutOf } from "@inverta/store";
import {
  catchUp,
  findConflicts,
  type Rebuild,
  RecordCopier,
  rebuildGeneration,
  type UniqueConflict,
} from "@inverta/store/rebuild";
import type { Job } from "../jobs/job.ts";
import type { Parts } from "../parts.ts";
import { type Reservation, reserveFile, trySwitch } from "./reservation.ts";

/** A round of catching up that wrote no more than this leaves little for the pause. */
const shortRoundRecords = 1000;
/** If users update as fast as this catches up, the pause takes what is left. */
const longRoundsMax = 10;
const retryMs = 250;

/**
 * Builds new tables from a snapshot while users update the old ones, catches up from the log, and has the nucleus
 * switch. Whoever dies before that leaves a generation that no file uses, and the nucleus drops it.
 */
export async function rebuildFile(parts: Parts, job: Job, request: RebuildFileRequest): Promise<void> {
  const reservation = await reserveFile(parts, job, request);
  try {
    await new Run(parts, job, reservation, request.dropUniqueOnConflict).run();
  } finally {
    reservation.release();
  }
}

interface Built extends Rebuild {
  position: number;
}

class Run {
  readonly #parts: Parts;
  readonly #job: Job;
  readonly #reservation: Reservation;
  readonly #dropsUnique: boolean;
  readonly #notUnique: string[] = [];
  readonly #totals = { records: 0, entries: 0, recordsCaughtUp: 0 };

  constructor(parts: Parts, job: Job, reservation: Reservation, dropsUnique: boolean) {
    this.#parts = parts;
    this.#job = job;
    this.#reservation = reservation;
    this.#dropsUnique = dropsUnique;
  }

  async run(): Promise<void> {
    const { catalog } = this.#parts;
    const { database, files, detail, signal } = this.#reservation;
    const built: Built[] = [];
    for (const file of files) built.push(await this.#build(file));
    this.#job.beginStep("catching up with the users");
    for (let round = 1; (await this.#catchUp(built)) > shortRoundRecords && round < longRoundsMax; ) round++;
    this.#job.beginStep("waiting for open transactions");
    while (!(await this.#switch(built))) {
      await sleep(retryMs, signal);
      await this.#catchUp(built);
    }
    const changed = [];
    for (const { next } of files) {
      const file = next?.file ?? 0;
      // Dropping UQ makes a version even where the change itself would not.
      const fdtVersion =
        this.#notUnique.length > 0 ? (await catalog.files.find(database, file))?.version : next?.fdtVersion;
      this.#job.note(`File ${file} of database ${database}: ${detail}. Its FDT version is ${fdtVersion}.`);
      changed.push({ file, fdtVersion: fdtVersion ?? 0 });
    }
    const { records, entries, recordsCaughtUp } = this.#totals;
    this.#job.note(
      `Records read: ${records}. Index entries built: ${entries}. Updated meanwhile: ${recordsCaughtUp}.`,
    );
    this.#job.result = { changed, detail, ...this.#totals, notUnique: this.#notUnique };
  }

  async #build({ current, currentGeneration, next, nextGeneration }: ReservedFile): Promise<Built> {
    const { catalog, hyperExits } = this.#parts;
    const { database } = this.#reservation;
    if (!current?.definition || !next) throw new Error("the nucleus reserved a file without a definition");
    const { file, fdtVersion } = current.definition;
    const source = await new Definitions(catalog, database).get(file, fdtVersion);
    const copier = new RecordCopier(
      source,
      { file: next.file, layout: layoutOf(definitionFromMessage(next)) },
      hyperExits,
    );
    const rebuild = {
      database,
      file,
      current: Number(currentGeneration),
      next: Number(nextGeneration),
      copier,
    };
    this.#job.beginStep(`reading the records of file ${file}`);
    const { position, records, entries } = await rebuildGeneration(catalog, rebuild, (count) => {
      this.#job.advance(count);
      return this.#safePoint();
    });
    this.#totals.records += records;
    this.#totals.entries += entries;
    this.#settle(await findConflicts(catalog.sql, rebuild));
    return { ...rebuild, position };
  }

  /** Returns how many records it wrote. */
  async #catchUp(built: readonly Built[]): Promise<number> {
    const { signal } = this.#reservation;
    let records = 0;
    for (const rebuild of built) {
      await this.#safePoint();
      const round = await catchUp(this.#parts.catalog, rebuild, rebuild.position, {
        mayCompare: true,
        signal,
      });
      if (!round) continue;
      rebuild.position = round.position;
      records += round.records;
      this.#settle(round.conflicts);
    }
    this.#totals.recordsCaughtUp += records;
    return records;
  }

  async #switch(built: readonly Built[]): Promise<boolean> {
    const reached = Math.min(...built.map(({ position }) => position));
    const { isDone, conflicts } = await trySwitch(this.#parts, this.#reservation, reached, this.#notUnique);
    this.#settle(conflicts);
    return isDone;
  }

  async #safePoint(): Promise<void> {
    await this.#job.safePoint();
    this.#reservation.signal.throwIfAborted();
  }

  /** Leaves the value out, since reports and messages reach those who may not read it. */
  #settle(conflicts: readonly UniqueConflict[]): void {
    for (const { file, name, isn, otherIsn } of conflicts) {
      if (this.#notUnique.includes(name)) continue;
      const cause = `ISNs ${isn} and ${otherIsn} of file ${file} have the same value of ${name}`;
      if (!this.#dropsUnique)
        throw new ConnectError(
          `${cause}, so it cannot be unique, and nothing was changed`,
          Code.FailedPrecondition,
        );
      this.#notUnique.push(name);
      this.#job.warn(`${cause}, so it is not made unique.`);
    }
  }
}
