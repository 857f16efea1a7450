import { create } from "@bufbuild/protobuf";
import { Code, ConnectError } from "@connectrpc/connect";
import type { DefineFileRequest } from "@inverta/api/nucleus/v1/nucleus";
import { FileEventKind, FileEventSchema } from "@inverta/api/plog/v1/log_entry";
import type { CatalogFile } from "@inverta/catalog";
import { activeTraceparent, Wakeup } from "@inverta/service";
import { createEmptyGeneration, definitionToMessage, GenerationReader } from "@inverta/store";
import type { Nucleus } from "../nucleus.ts";
import { newDefinition } from "./new-definition.ts";
import type { OpenFile } from "./open-file.ts";

export interface FileLock {
  readonly file: OpenFile;
  readonly generation: number;
  /** Resolves when the switch is done. */
  readonly switched: PromiseWithResolvers<void>;
  switching: boolean;
}

/** How long a utility waits for the open transactions on its file. */
const drainMsMax = 30_000;

/** Changes to files as a whole. Each is one log entry, and takes effect once the tables have it. */
export class FileMaintenance {
  readonly #nucleus: Nucleus;
  readonly #defining = new Set<number>();
  readonly #locks = new Map<number, FileLock>();
  readonly #draining = new Map<number, Wakeup>();

  constructor(nucleus: Nucleus) {
    this.#nucleus = nucleus;
  }

  async define(request: DefineFileRequest): Promise<OpenFile> {
    const { catalog, database, files, generations } = this.#nucleus;
    const definition = newDefinition(this.#nucleus, request);
    const { file } = definition;
    if (files.get(file) || this.#defining.has(file)) {
      throw new ConnectError(`database ${database} already has a file ${file}`, Code.AlreadyExists);
    }
    this.#defining.add(file);
    let generation: number | undefined;
    try {
      const version = await catalog.files.nextVersion(database, file);
      generation = await generations.reserve();
      await createEmptyGeneration(catalog, generation);
      await this.#logAndOpen(FileEventKind.DEFINED, {
        ...definition,
        version,
        generation,
        topIsn: 0,
      });
      return this.#existing(file);
    } finally {
      this.#defining.delete(file);
      if (generation) generations.settle(generation);
    }
  }

  /** Empties a file that is neither locked nor has a record in hold. From `onLogging` on, the log decides. */
  async refresh(file: OpenFile, onLogging: () => void): Promise<void> {
    const { catalog, generations } = this.#nucleus;
    file.locked = true;
    let generation: number | undefined;
    try {
      generation = await generations.reserve();
      await createEmptyGeneration(catalog, generation);
    } catch (error) {
      file.locked = false;
      if (generation) generations.settle(generation);
      throw error;
    }
    onLogging();
    await this.#replace(file, FileEventKind.REFRESHED, { generation, topIsn: 0 });
  }

  /** Resolves once the file's transactions have ended and its tables are current. End it with `unlock`. */
  async lock(number: number, signal: AbortSignal): Promise<FileLock> {
    const file = await this.#quiesce(number, signal);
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
      const contents = { generation, topIsn: Math.max(topIsn, file.topIsn) };
      const position = await this.#replace(file, FileEventKind.LOADED, contents, recordsLoaded);
      lock.switched.resolve();
      return position;
    } finally {
      for (const primary of primaries.values()) primary.locked = false;
    }
  }

  /** The hold queue calls this when a file's last hold ends. */
  fileIsFree(number: number): void {
    this.#draining.get(number)?.notify();
  }

  #existing(number: number): OpenFile {
    const file = this.#nucleus.files.get(number);
    if (!file)
      throw new ConnectError(`database ${this.#nucleus.database} has no file ${number}`, Code.NotFound);
    return file;
  }

  #heldLock(number: number, generation: number): FileLock {
    const lock = this.#locks.get(number);
    if (lock?.generation === generation) return lock;
    throw new ConnectError(
      `the lock on file ${number} has ended, so nothing was changed`,
      Code.FailedPrecondition,
    );
  }

  /** Returns the file locked, with its transactions ended and its tables current. */
  async #quiesce(number: number, signal: AbortSignal): Promise<OpenFile> {
    const file = this.#existing(number);
    if (file.locked)
      throw new ConnectError(`another utility is working on file ${number}`, Code.FailedPrecondition);
    file.locked = true;
    try {
      await this.#drain(number, signal);
      await this.#nucleus.flushBuffers(signal);
      return file;
    } catch (error) {
      file.locked = false;
      throw error;
    }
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
        primaries.set(primaryFile, await this.#quiesce(primaryFile, signal));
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

  async #replace(
    file: OpenFile,
    kind: FileEventKind,
    contents: Pick<CatalogFile, "generation" | "topIsn">,
    recordsLoaded = 0n,
  ): Promise<number> {
    const { generations } = this.#nucleus;
    generations.keepWhileRead(file);
    const position = await this.#logAndOpen(
      kind,
      { ...file.definition, parameters: file.parameters, ...contents },
      recordsLoaded,
    );
    generations.settle(contents.generation);
    return position;
  }

  async #drain(number: number, signal: AbortSignal): Promise<void> {
    const free = new Wakeup();
    this.#draining.set(number, free);
    try {
      if (this.#nucleus.holds.heldInFile(number) > 0) await free.wait(signal, drainMsMax);
    } finally {
      this.#draining.delete(number);
    }
    const held = this.#nucleus.holds.heldInFile(number);
    if (held > 0) {
      const message = `open transactions still hold ${held} records of file ${number} after ${drainMsMax / 1000} seconds`;
      throw new ConnectError(message, Code.FailedPrecondition);
    }
  }

  async #logAndOpen(kind: FileEventKind, state: CatalogFile, recordsLoaded = 0n): Promise<number> {
    const { logWriter, flush, files, signal } = this.#nucleus;
    const value = create(FileEventSchema, {
      kind,
      definition: definitionToMessage(state),
      generation: BigInt(state.generation),
      topIsn: BigInt(state.topIsn),
      recordsLoaded,
      parameters: state.parameters,
    });
    const position = await logWriter.append(
      { case: "fileEvent", value },
      state.fdt.length,
      activeTraceparent(),
    );
    await flush.reach(position, signal);
    files.open(state);
    return position;
  }
}
