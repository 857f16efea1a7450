import { Code, ConnectError } from "@connectrpc/connect";
import type { DefineFileRequest } from "@inverta/api/nucleus/v1/nucleus";
import { FileEventKind } from "@inverta/api/plog/v1/log_entry";
import { Response, ResponseError } from "@inverta/call";
import type { FdtVersion } from "@inverta/catalog";
import { OneAtATime } from "@inverta/service";
import { createEmptyGeneration } from "@inverta/store";
import type { Nucleus } from "../nucleus.ts";
import { checkChain } from "./changes/chains.ts";
import { FileChanges } from "./changes/file-changes.ts";
import { logFileEvent, logFileEvents, stateOf } from "./file-events.ts";
import { requireFile } from "./file-locks.ts";
import { newDefinition } from "./new-definition.ts";
import type { OpenFile } from "./open-file.ts";

/** Defines, changes, empties and deletes files, one at a time, so that no relation can lose its other end. */
export class FileMaintenance {
  readonly changes: FileChanges;
  readonly #nucleus: Nucleus;
  readonly #turns = new OneAtATime();

  constructor(nucleus: Nucleus) {
    this.#nucleus = nucleus;
    this.changes = new FileChanges(nucleus);
  }

  /** For whatever else changes definitions or relations. */
  inTurn<Result>(work: () => Promise<Result>): Promise<Result> {
    return this.#turns.run(work);
  }

  define(request: DefineFileRequest, user: string): Promise<FdtVersion> {
    const { catalog, database, files } = this.#nucleus;
    return this.#turns.run(async () => {
      const given = newDefinition(this.#nucleus, request);
      const { file } = given;
      if (files.get(file))
        throw new ConnectError(`database ${database} already has a file ${file}`, Code.AlreadyExists);
      for (const number of [file, given.parameters.expandedAnchor || file])
        this.#nucleus.fileLocks.checkFree(number);
      const definition = { ...given, version: await catalog.files.nextVersion(database, file) };
      checkChain(given.parameters.expandedAnchor, [...files.all().map(stateOf), definition]);
      const state = { ...definition, generation: await this.#emptyGeneration(), topIsn: 0 };
      await logFileEvent(this.#nucleus, FileEventKind.DEFINED, state, 0n, { user });
      return definition;
    });
  }

  /** The file must be locked, with no record in hold. From `onLogging` on, the log decides. */
  refresh(file: OpenFile, onLogging?: () => void, user = ""): Promise<number> {
    return this.#turns.run(async () => {
      const generation = await orUnlock(file, () => {
        // Only E1 gets here with a file that is being rebuilt.
        if (this.#nucleus.fileLocks.isClaimed(file.number)) {
          const message = `ISN 0 would empty file ${file.number}, but a utility is working on it`;
          throw new ResponseError(Response.refreshRefused, message, { subcode: 3 });
        }
        refuse(
          this.#nucleus.files.relations.referenceFromOutside(file.number),
          `file ${file.number} cannot be emptied`,
        );
        return this.#emptyGeneration();
      });
      onLogging?.();
      const state = { ...stateOf(file), generation, topIsn: 0 };
      return logFileEvent(this.#nucleus, FileEventKind.REFRESHED, state, 0n, { user });
    });
  }

  /** An anchor takes all members of its expanded file with it. */
  async delete(number: number, user: string, signal: AbortSignal): Promise<number> {
    const { files, fileLocks } = this.#nucleus;
    const file = requireFile(this.#nucleus, number);
    const anchor = file.parameters.expandedAnchor || number;
    const refused = `file ${number} cannot be deleted`;
    if (anchor !== number)
      refuse(`it belongs to expanded file ${anchor}; remove it from that first`, refused);
    const locked: OpenFile[] = [];
    try {
      for (const member of files.chainOf(file)) locked.push(await fileLocks.quiesce(member.number, signal));
      return await this.#turns.run(async () => {
        const coupled = files
          .all()
          .find(({ parameters }) => parameters.couplings?.some(({ otherFile }) => otherFile === number));
        refuse(files.relations.referenceFromOutside(number), refused);
        refuse(coupled && `file ${coupled.number} is coupled to it`, refused);
        const events = locked
          .splice(0)
          .map((member) => ({ kind: FileEventKind.DELETED, state: stateOf(member), user }));
        return logFileEvents(this.#nucleus, events);
      });
    } finally {
      for (const member of locked) member.locked = false;
    }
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
