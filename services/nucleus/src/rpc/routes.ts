import { Code, ConnectError } from "@connectrpc/connect";
import { DirectoryService } from "@inverta/api/directory/v1/directory";
import { NucleusService } from "@inverta/api/nucleus/v1/nucleus";
import { OperatorService } from "@inverta/api/nucleus/v1/operator";
import type { Routes } from "@inverta/service";
import { fileRoutes } from "../files/file-routes.ts";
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
      ...fileRoutes(active),

      flushBuffers: async (_, { signal }) => ({ position: BigInt(await active().flushBuffers(signal)) }),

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
