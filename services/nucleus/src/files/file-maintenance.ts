import { Code, ConnectError } from "@connectrpc/connect";
import type { AddFieldsRequest, DefineFileRequest } from "@inverta/api/nucleus/v1/nucleus";
import { FileEventKind } from "@inverta/api/plog/v1/log_entry";
import type { FdtVersion } from "@inverta/catalog";
import { OneAtATime } from "@inverta/service";
import { createEmptyGeneration } from "@inverta/store";
import type { Nucleus } from "../nucleus.ts";
import { logFileEvent, stateOf } from "./file-events.ts";
import { extendedDefinition, newDefinition } from "./new-definition.ts";
import type { OpenFile } from "./open-file.ts";

/** Defines, extends, empties and deletes files, one at a time, so that no relation can lose its other end. */
export class FileMaintenance {
  readonly #nucleus: Nucleus;
  readonly #turns = new OneAtATime();

  constructor(nucleus: Nucleus) {
    this.#nucleus = nucleus;
  }

  /** For whatever else changes definitions or relations. */
  inTurn<Result>(work: () => Promise<Result>): Promise<Result> {
    return this.#turns.run(work);
  }

  define(request: DefineFileRequest): Promise<FdtVersion> {
    const { catalog, database, files } = this.#nucleus;
    return this.#turns.run(async () => {
      const given = newDefinition(this.#nucleus, request);
      const { file } = given;
      if (files.get(file))
        throw new ConnectError(`database ${database} already has a file ${file}`, Code.AlreadyExists);
      this.#nucleus.fileLocks.checkFree(file);
      const definition = { ...given, version: await catalog.files.nextVersion(database, file) };
      await logFileEvent(this.#nucleus, FileEventKind.DEFINED, {
        ...definition,
        generation: await this.#emptyGeneration(),
        topIsn: 0,
      });
      return definition;
    });
  }

  async addFields(
    request: AddFieldsRequest,
    signal: AbortSignal,
  ): Promise<{ definition: FdtVersion; position: number }> {
    const file = await this.#nucleus.fileLocks.quiesce(request.file, signal);
    const definition = await orUnlock(file, () => extendedDefinition(file.definition, request));
    const position = await logFileEvent(this.#nucleus, FileEventKind.REDEFINED, {
      ...stateOf(file),
      ...definition,
    });
    return { definition, position };
  }

  /** The file must be locked, with no record in hold. From `onLogging` on, the log decides. */
  refresh(file: OpenFile, onLogging?: () => void): Promise<number> {
    return this.#turns.run(async () => {
      const generation = await orUnlock(file, () => {
        refuse(
          this.#nucleus.files.relations.referenceFromOutside(file.number),
          `file ${file.number} cannot be emptied`,
        );
        return this.#emptyGeneration();
      });
      onLogging?.();
      return logFileEvent(this.#nucleus, FileEventKind.REFRESHED, {
        ...stateOf(file),
        generation,
        topIsn: 0,
      });
    });
  }

  async delete(number: number, signal: AbortSignal): Promise<number> {
    const { files, fileLocks } = this.#nucleus;
    const file = await fileLocks.quiesce(number, signal);
    return this.#turns.run(async () => {
      const coupled = files
        .all()
        .find(({ parameters }) => parameters.couplings?.some(({ otherFile }) => otherFile === number));
      const obstacle =
        files.relations.referenceFromOutside(number) ??
        (coupled && `file ${coupled.number} is coupled to it`);
      await orUnlock(file, () => refuse(obstacle, `file ${number} cannot be deleted`));
      return logFileEvent(this.#nucleus, FileEventKind.DELETED, stateOf(file));
    });
  }

  async #emptyGeneration(): Promise<number> {
    const { catalog, generations } = this.#nucleus;
    const generation = await generations.reserve();
    try {
      await createEmptyGeneration(catalog, generation);
      return generation;
    } catch (error) {
      generations.settle(generation);
      throw error;
    }
  }
}

function refuse(obstacle: string | undefined, consequence: string): void {
  if (obstacle) throw new ConnectError(`${consequence}, since ${obstacle}`, Code.FailedPrecondition);
}

async function orUnlock<Result>(file: OpenFile, prepare: () => Result | Promise<Result>): Promise<Result> {
  try {
    return await prepare();
  } catch (error) {
    file.locked = false;
    throw error;
  }
}
