import { create } from "@bufbuild/protobuf";
import { Code, ConnectError } from "@connectrpc/connect";
import type { DefineFileRequest } from "@inverta/api/nucleus/v1/nucleus";
import { FileEventKind, FileEventSchema } from "@inverta/api/plog/v1/log_entry";
import { type CatalogFile, fileNumberMax } from "@inverta/catalog";
import { InputError, quoteInput } from "@inverta/encoding";
import { formatFdt, parseFdt } from "@inverta/fdt";
import { defaultCodePage } from "@inverta/record";
import { activeTraceparent, Wakeup } from "@inverta/service";
import { createEmptyGeneration, definitionToMessage, layoutOf, parametersFromMessage } from "@inverta/store";
import type { Nucleus } from "../nucleus.ts";
import type { OpenFile } from "./open-file.ts";

export interface FileLock {
  readonly file: OpenFile;
  readonly generation: number;
  /** Resolves when the switch is done. */
  readonly switched: PromiseWithResolvers<void>;
  switching: boolean;
}

const fileName = /^[A-Za-z0-9][A-Za-z0-9_-]{0,31}$/;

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
    const { catalog, database, edition, files, generations } = this.#nucleus;
    const { file, name } = request;
    if (file < 1 || file > fileNumberMax)
      throw new InputError(`the file number must be from 1 to ${fileNumberMax}`);
    if (!fileName.test(name)) {
      throw new InputError(
        `the file name ${quoteInput(name)} must be 1 to 32 letters, digits, hyphens and underscores`,
      );
    }
    const codePage = request.codePage || defaultCodePage(edition);
    const definition = {
      file,
      name,
      fdt: formatFdt(parseFdt(request.fdt)),
      ddm: request.ddm,
      codePage,
      edition,
    };
    // The flush never refuses an entry, so whatever is wrong with the definition must show now.
    layoutOf({ ...definition, version: 1 });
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
        parameters: parametersFromMessage(request.parameters),
      });
      return this.#existing(file);
    } finally {
      this.#defining.delete(file);
      if (generation) generations.settle(generation);
    }
  }

  /** Resolves once the file's transactions have ended and its tables are current. End it with `unlock`. */
  async lock(number: number, signal: AbortSignal): Promise<FileLock> {
    const file = this.#existing(number);
    if (file.locked)
      throw new ConnectError(`another utility is working on file ${number}`, Code.FailedPrecondition);
    file.locked = true;
    try {
      await this.#drain(number, signal);
      await this.#nucleus.flushBuffers(signal);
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
    const lock = this.#locks.get(number);
    if (lock?.generation !== generation) {
      throw new ConnectError(
        `the lock on file ${number} has ended, so nothing was changed`,
        Code.FailedPrecondition,
      );
    }
    const { file } = lock;
    const { generations } = this.#nucleus;
    lock.switching = true;
    this.#locks.delete(number);
    generations.keepWhileRead(file);
    const state = {
      ...file.definition,
      parameters: file.parameters,
      generation,
      topIsn: Math.max(topIsn, file.topIsn),
    };
    const position = await this.#logAndOpen(FileEventKind.LOADED, state, recordsLoaded);
    generations.settle(generation);
    lock.switched.resolve();
    return position;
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
