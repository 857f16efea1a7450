import { timestampFromDate } from "@bufbuild/protobuf/wkt";
import { PlogService } from "@inverta/api/plog/v1/plog";
import type { Routes } from "@inverta/service";
import type { Archivers } from "./archive/archivers.ts";
import type { Archive } from "./archive/seal.ts";
import type { Followers } from "./read/followers.ts";
import { LogSource } from "./read/log-source.ts";
import { readLog } from "./read/read-log.ts";

const SEGMENTS_PER_PAGE = 1000;

interface Dependencies {
  readonly archive: Archive;
  readonly archivers: Archivers;
  readonly followers: Followers;
}

export function routes({ archive, archivers, followers }: Dependencies): Routes {
  const { segments } = archive.catalog;
  return (router) =>
    router.service(PlogService, {
      async *readLog(request, { signal }) {
        yield* readLog(await LogSource.open(archive, request.database), followers, request, signal);
      },

      async getLogStatus({ database }) {
        const source = await LogSource.open(archive, database);
        // Before the end is read, so that it is never ahead of it.
        const newest = await segments.newest(source.id);
        const { end, flushed, trimmed } = await source.positions();
        return {
          history: source.id.history,
          endPosition: BigInt(end),
          flushedPosition: BigInt(flushed),
          archivedPosition: BigInt(Math.max(newest?.lastPosition ?? 0, trimmed)),
          trimmedPosition: BigInt(trimmed),
          oldestPosition: BigInt(await source.oldestPosition()),
          problem: archivers.of(source.id).problem,
        };
      },

      async listSegments({ database, afterPosition }) {
        const { id } = await LogSource.open(archive, database);
        const after = Math.min(Number(afterPosition), Number.MAX_SAFE_INTEGER);
        return {
          segments: (await segments.after(id, after, SEGMENTS_PER_PAGE)).map((segment) => ({
            name: segment.name,
            firstPosition: BigInt(segment.firstPosition),
            lastPosition: BigInt(segment.lastPosition),
            firstTime: timestampFromDate(segment.firstTime),
            lastTime: timestampFromDate(segment.lastTime),
            storedBytes: BigInt(segment.storedBytes),
            checksum: segment.checksum,
          })),
        };
      },

      async switchLog({ database }, { signal }) {
        const { id } = await LogSource.open(archive, database);
        return { archivedPosition: BigInt(await archivers.of(id).switchLog(signal)) };
      },
    });
}
