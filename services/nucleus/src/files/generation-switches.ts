import { Code, ConnectError } from "@connectrpc/connect";
import { FileEventKind } from "@inverta/api/plog/v1/log_entry";
import { GenerationReader } from "@inverta/store";
import type { Nucleus } from "../nucleus.ts";
import { logFileEvent, stateOf } from "./file-events.ts";
import type { OpenFile } from "./open-file.ts";

export interface FileLock {
  readonly file: OpenFile;
  readonly generation: number;
  /** Resolves when the switch is done. */
  readonly switched: PromiseWithResolvers<void>;
  switching: boolean;
}

/** Keeps a file as it is while a utility builds its next generation, and then switches to that. */
export class GenerationSwitches {
  readonly #nucleus: Nucleus;
  readonly #locks = new Map<number, FileLock>();

  constructor(nucleus: Nucleus) {
    this.#nucleus = nucleus;
  }

  /** Resolves once the file's transactions have ended and its tables are current. End it with `unlock`. */
  async lock(number: number, signal: AbortSignal): Promise<FileLock> {
    const file = await this.#nucleus.fileLocks.quiesce(number, signal);
    try {
      const generation = await this.#nucleus.generations.reserve();
      const lock = { file, generation, switched: Promise.withResolvers<void>(), switching: false };
      this.#locks.set(number, lock);
      return lock;
    } catch (error) {
      file.locked = false;
      throw error;
    }
  }

  /** A switch that has begun goes on, whatever became of the utility. */
  unlock({ file, generation, switching }: FileLock): void {
    if (switching) return;
    this.#locks.delete(file.number);
    file.locked = false;
    this.#nucleus.generations.settle(generation);
  }

  async switchGeneration(
    number: number,
    generation: number,
    topIsn: number,
    recordsLoaded: bigint,
  ): Promise<number> {
    const { file } = this.#heldLock(number, generation);
    const primaries = new Map<number, OpenFile>();
    try {
      await this.#checkReferences(file, generation, primaries);
      const lock = this.#heldLock(number, generation);
      lock.switching = true;
      this.#locks.delete(number);
      const state = { ...stateOf(file), generation, topIsn: Math.max(topIsn, file.topIsn) };
      const position = await logFileEvent(this.#nucleus, FileEventKind.LOADED, state, recordsLoaded);
      lock.switched.resolve();
      return position;
    } finally {
      for (const primary of primaries.values()) primary.locked = false;
    }
  }

  #heldLock(number: number, generation: number): FileLock {
    const lock = this.#locks.get(number);
    if (lock?.generation === generation) return lock;
    throw new ConnectError(
      `the lock on file ${number} has ended, so nothing was changed`,
      Code.FailedPrecondition,
    );
  }

  /** Every foreign key in a new generation needs its primary key. Adds the files that it locks to `primaries`. */
  async #checkReferences(
    file: OpenFile,
    generation: number,
    primaries: Map<number, OpenFile>,
  ): Promise<void> {
    const { catalog, signal } = this.#nucleus;
    for (const { name, foreignKey, primaryFile, primaryKey } of file.layout.constraints) {
      if (primaryFile !== file.number && !primaries.has(primaryFile)) {
        primaries.set(primaryFile, await this.#nucleus.fileLocks.quiesce(primaryFile, signal));
      }
      const primary = {
        generation: primaries.get(primaryFile)?.generation ?? generation,
        descriptor: primaryKey,
      };
      const isn = await new GenerationReader(catalog.sql, generation).unmatchedIsn(foreignKey.name, primary);
      if (isn === undefined) continue;
      const message = `constraint ${name}: the record with ISN ${isn} has a value of ${foreignKey.name} that no record of file ${primaryFile} has as ${primaryKey}, so nothing was changed`;
      throw new ConnectError(message, Code.FailedPrecondition);
    }
  }
}
