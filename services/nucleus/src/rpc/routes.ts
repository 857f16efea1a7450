import type { MessageInitShape } from "@bufbuild/protobuf";
import { Code, ConnectError } from "@connectrpc/connect";
import { DirectoryService } from "@inverta/api/directory/v1/directory";
import { type FileStatusSchema, NucleusService } from "@inverta/api/nucleus/v1/nucleus";
import { OperatorService } from "@inverta/api/nucleus/v1/operator";
import type { CatalogFile } from "@inverta/catalog";
import { callerOf, type Routes, Wakeup } from "@inverta/service";
import { definitionToMessage } from "@inverta/store";
import { stateOf } from "../files/file-events.ts";
import { listedRecordsMax, listHolds } from "../holds/contention.ts";
import type { Nucleus } from "../nucleus.ts";
import type { Parts } from "./parts.ts";

export function routes(parts: Parts): Routes {
  function active(): Nucleus {
    const nucleus = parts.nucleus();
    if (!nucleus?.isActive)
      throw new ConnectError(`database ${parts.database} is not active here`, Code.Unavailable);
    return nucleus;
  }

  return (router) => {
    router.service(DirectoryService, parts.directory);
    router.service(OperatorService, {
      listHolds(request) {
        const nucleus = active();
        if (request.limit > listedRecordsMax)
          throw new ConnectError(`the limit may be ${listedRecordsMax} at most`, Code.InvalidArgument);
        if (request.file && !nucleus.files.get(request.file))
          throw new ConnectError(`database ${parts.database} has no file ${request.file}`, Code.NotFound);
        return listHolds(nucleus, request);
      },
    });
    router.service(NucleusService, {
      async defineFile(request) {
        return { definition: definitionToMessage(await active().maintenance.define(request)) };
      },

      async addFields(request, { signal }) {
        const { definition, position } = await active().maintenance.addFields(request, signal);
        return { definition: definitionToMessage(definition), position: BigInt(position) };
      },

      async refreshFile({ file }, { signal }) {
        const { maintenance, fileLocks } = active();
        return { position: BigInt(await maintenance.refresh(await fileLocks.quiesce(file, signal))) };
      },

      deleteFile: async ({ file }, { signal }) => ({
        position: BigInt(await active().maintenance.delete(file, signal)),
      }),

      listFiles: () => ({ files: active().files.all().map(stateOf).map(statusOf) }),

      flushBuffers: async (_, { signal }) => ({ position: BigInt(await active().flushBuffers(signal)) }),

      async *lockFile(request, { signal }) {
        const { switches } = active();
        const lock = await switches.lock(request, signal);
        // A generator whose reader has gone may never be resumed, so the unlock cannot wait for `finally`.
        const unlock = (): void => switches.unlock(lock);
        if (signal.aborted) return unlock();
        signal.addEventListener("abort", unlock);
        const switched = new Wakeup();
        void lock.switched.promise.then(() => switched.notify());
        yield {
          file: statusOf(lock.next),
          currentGeneration: BigInt(lock.file?.generation ?? 0),
          nextGeneration: BigInt(lock.next.generation),
        };
        await switched.wait(signal);
      },

      switchGeneration: async (request, context) => ({
        position: BigInt(await active().switches.switchGeneration(request, callerOf(context).name)),
      }),

      getStatus() {
        const { database, lease, logWriter, flush, users, holds, files, pool } = active();
        return {
          database,
          epoch: BigInt(lease.fence.epoch),
          logPosition: BigInt(logWriter.durablePosition),
          flushPosition: BigInt(flush.position),
          sessions: users.size,
          heldRecords: holds.size,
          waitingCalls: holds.waiters.size,
          changedRecords: files.all().reduce((sum, { records }) => sum + records.changes.size, 0),
          cacheBytes: BigInt(pool.cache.calculatedSize),
        };
      },
    });
  };
}

function statusOf(file: CatalogFile): MessageInitShape<typeof FileStatusSchema> {
  return { definition: definitionToMessage(file), topIsn: BigInt(file.topIsn), parameters: file.parameters };
}
