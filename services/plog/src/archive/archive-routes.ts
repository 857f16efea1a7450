import { Code, ConnectError } from "@connectrpc/connect";
import { ArchiveService } from "@inverta/api/plog/v1/archive";
import { InputError, quoteInput } from "@inverta/encoding";
import type { Routes } from "@inverta/service";
import { firstPositionIn, folderOf } from "@inverta/store/recovery";
import type { Archive } from "./seal.ts";

const NAMES_PER_MESSAGE = 1000;
const PIECE_BYTES = 1024 * 1024;
const HISTORY_ID = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/;

export function archiveRoutes({ catalog, storage }: Archive): Routes {
  return (router) =>
    router.service(ArchiveService, {
      async *listArchive({ database }) {
        const names: string[] = [];
        for await (const name of storage.list(`db-${database}/`)) {
          if (name.endsWith(".plog") && firstPositionIn(name) !== undefined) names.push(name);
          if (names.length === NAMES_PER_MESSAGE) yield { names: names.splice(0) };
        }
        yield { names };
      },

      async *readArchiveFile({ name }) {
        if (firstPositionIn(name) === undefined)
          throw new InputError(`${quoteInput(name)} is not the name of a segment or a chunk file`);
        const bytes = await storage.read(name);
        if (!bytes) throw new ConnectError(`${name} is missing from ${storage.location}`, Code.NotFound);
        for (let offset = 0; offset < bytes.length; offset += PIECE_BYTES)
          yield { data: bytes.subarray(offset, offset + PIECE_BYTES) };
      },

      async dropHistory({ database, history }, { signal }) {
        if (!HISTORY_ID.test(history)) throw new InputError(`${quoteInput(history)} is not a history's ID`);
        if ((await catalog.databases.find(database))?.history === history) {
          throw new ConnectError(
            `database ${database} still writes history ${history}; retention shortens that`,
            Code.FailedPrecondition,
          );
        }
        const id = { database, history };
        // The catalog's rows go last: while they last, a recovery can tell that the history had more.
        const names = await Array.fromAsync(storage.list(folderOf(id)));
        for (const name of names.sort()) {
          signal.throwIfAborted();
          await storage.remove(name);
        }
        await catalog.segments.forget(id);
        if (names.length > 0) return { files: names.length };
        throw new ConnectError(
          `the archive has no history ${history} of database ${database}`,
          Code.NotFound,
        );
      },
    });
}
