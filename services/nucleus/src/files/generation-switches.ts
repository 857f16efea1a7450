import { create } from "@bufbuild/protobuf";
import { Code, ConnectError } from "@connectrpc/connect";
import type { FileDefinition } from "@inverta/api/catalog/v1/catalog";
import {
  DefineFileRequestSchema,
  type LockFileRequest,
  type SwitchGenerationRequest,
} from "@inverta/api/nucleus/v1/nucleus";
import { FileEventKind } from "@inverta/api/plog/v1/log_entry";
import type { CatalogFile } from "@inverta/catalog";
import type { FileLayout } from "@inverta/record";
import { keepLargeObjects, layoutOf } from "@inverta/store";
import type { Nucleus } from "../nucleus.ts";
import { logFileEvent, stateOf } from "./file-events.ts";
import { checkRelationsAround } from "./file-relations.ts";
import { newDefinition } from "./new-definition.ts";
import type { OpenFile } from "./open-file.ts";
import { checkReferences, type FileTables } from "./references.ts";

export interface FileLock {
  /** Undefined if a replacement makes the file. */
  readonly file: OpenFile | undefined;
  /** What the file is to be, with the generation to build. */
  readonly next: CatalogFile;
  readonly layout: FileLayout;
  readonly isReplacement: boolean;
  /** Resolves when the switch is done. */
  readonly switched: PromiseWithResolvers<void>;
  switching: boolean;
  free(): void;
}

/** Keeps a file as it is while a utility builds its next generation, and then switches to that. */
export class GenerationSwitches {
  readonly #nucleus: Nucleus;
  readonly #locks = new Map<number, FileLock>();

  constructor(nucleus: Nucleus) {
    this.#nucleus = nucleus;
  }

  /** Resolves once the file's transactions have ended and its tables are current. End it with `unlock`. */
  async lock(request: LockFileRequest, signal: AbortSignal): Promise<FileLock> {
    const { database, files, fileLocks, generations, maintenance } = this.#nucleus;
    const { file: number, replacement, overwrite } = request;
    // A definition of this number may be on its way into the log.
    const unclaim = await maintenance.inTurn(async () =>
      replacement && !files.get(number) ? fileLocks.claim([number]) : undefined,
    );
    if (replacement && !unclaim && !overwrite)
      throw new ConnectError(`database ${database} already has a file ${number}`, Code.AlreadyExists);
    const file = unclaim ? undefined : await fileLocks.quiesce(number, signal);
    const free = (): void => {
      if (file) file.locked = false;
      unclaim?.();
    };
    try {
      const state = replacement ? await this.#replacing(request, replacement) : stateOf(file as OpenFile);
      const lock = {
        file,
        layout: file && !replacement ? file.layout : layoutOf(state),
        next: { ...state, generation: await generations.reserve() },
        isReplacement: replacement !== undefined,
        switched: Promise.withResolvers<void>(),
        switching: false,
        free,
      };
      this.#locks.set(number, lock);
      return lock;
    } catch (error) {
      free();
      throw error;
    }
  }

  /** A switch that has begun goes on, whatever became of the utility. */
  unlock({ next, switching, free }: FileLock): void {
    if (switching) return;
    this.#locks.delete(next.file);
    free();
    this.#nucleus.generations.settle(next.generation);
  }

  async switchGeneration(request: SwitchGenerationRequest, user: string): Promise<number> {
    const { catalog, database, files, maintenance } = this.#nucleus;
    const lock = this.#heldLock(request);
    const { next, layout } = lock;
    const replaces = lock.isReplacement || request.replacesRecords;
    const others = new Map<number, OpenFile>();
    try {
      await this.#checkReferences(lock, replaces, others);
      if (replaces && lock.file) await keepLargeObjects(catalog.sql, { database, ...next }, layout);
      return await maintenance.inTurn(async () => {
        this.#heldLock(request);
        checkRelationsAround([{ number: next.file, layout, parameters: next.parameters }], files.all());
        lock.switching = true;
        this.#locks.delete(next.file);
        const position = await logFileEvent(
          this.#nucleus,
          replaces ? FileEventKind.REPLACED : FileEventKind.LOADED,
          { ...next, topIsn: Math.max(Number(request.topIsn), next.topIsn) },
          request.recordsLoaded,
          { detail: request.detail, user },
        );
        if (!lock.file) lock.free();
        lock.switched.resolve();
        return position;
      });
    } finally {
      for (const other of others.values()) other.locked = false;
    }
  }

  async #replacing(
    { file, replacementParameters: parameters }: LockFileRequest,
    { name, fdt, ddm, codePage }: FileDefinition,
  ): Promise<CatalogFile> {
    const { catalog, database } = this.#nucleus;
    const request = create(DefineFileRequestSchema, { file, name, fdt, ddm, codePage, parameters });
    const definition = newDefinition(this.#nucleus, request);
    return {
      ...definition,
      version: await catalog.files.nextVersion(database, file),
      generation: 0,
      topIsn: 0,
    };
  }

  #heldLock({ file, generation }: SwitchGenerationRequest): FileLock {
    const lock = this.#locks.get(file);
    if (lock?.next.generation === Number(generation)) return lock;
    throw new ConnectError(
      `the lock on file ${file} has ended, so nothing was changed`,
      Code.FailedPrecondition,
    );
  }

  /** Adds the files that it locks to `others`. Only where records go can another file's keys lose theirs. */
  async #checkReferences(
    { next, layout }: FileLock,
    replaces: boolean,
    others: Map<number, OpenFile>,
  ): Promise<void> {
    const { files, fileLocks, signal } = this.#nucleus;
    const own = { number: next.file, generation: next.generation };
    const tablesOf = async (number: number): Promise<FileTables> => {
      if (number === own.number) return own;
      const other = others.get(number) ?? (await fileLocks.quiesce(number, signal));
      others.set(number, other);
      return other;
    };
    for (const constraint of layout.constraints)
      await checkReferences(this.#nucleus, constraint, own, await tablesOf(constraint.primaryFile));
    for (const { file, constraint } of replaces ? files.relations.referringTo(own.number) : [])
      if (file !== own.number) await checkReferences(this.#nucleus, constraint, await tablesOf(file), own);
  }
}
