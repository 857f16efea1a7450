import { Code, ConnectError } from "@connectrpc/connect";
import { DirectoryService } from "@inverta/api/directory/v1/directory";
import { NucleusService } from "@inverta/api/nucleus/v1/nucleus";
import type { Routes } from "@inverta/service";
import { fileRoutes } from "../files/file-routes.ts";
import type { Nucleus } from "../nucleus.ts";
import { addOperatorRoutes } from "./operator-routes.ts";
import type { Parts } from "./parts.ts";
import { addProtectionRoutes } from "./protection-routes.ts";

export function routes(parts: Parts): Routes {
  function active(): Nucleus {
    const nucleus = parts.nucleus();
    if (!nucleus?.isActive)
      throw new ConnectError(`database ${parts.database} is not active here`, Code.Unavailable);
    return nucleus;
  }

  return (router) => {
    router.service(DirectoryService, parts.directory);
    addOperatorRoutes(router, active, parts.ended);
    addProtectionRoutes(router, active);
    router.service(NucleusService, {
      ...fileRoutes(active),

      flushBuffers: async (_, { signal }) => ({ position: BigInt(await active().flushBuffers(signal)) }),

      followLog: (_, { signal }) => active().logFollowers.follow(signal),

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
          cacheBytes: BigInt(pool.cache.sizeBytes),
        };
      },
    });
  };
}
