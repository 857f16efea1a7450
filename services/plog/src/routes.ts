import { create } from "@bufbuild/protobuf";
import { Code, ConnectError } from "@connectrpc/connect";
import type { LogEntry } from "@inverta/api/plog/v1/log_entry";
import { LogItemFilterSchema } from "@inverta/api/plog/v1/log_item";
import { PlogService, ReadLogRequestSchema } from "@inverta/api/plog/v1/plog";
import { callerOf, type Routes, requireRead } from "@inverta/service";
import { Definitions } from "@inverta/store";
import type { Archive } from "./archive/seal.ts";
import { segmentToMessage } from "./archive/segment-message.ts";
import { copySegments } from "./inspect/copy-segments.ts";
import { checkpointItem } from "./inspect/log-items.ts";
import { printLog } from "./inspect/print-log.ts";
import { verifyLog } from "./inspect/verify-log.ts";
import type { Keepers } from "./keepers.ts";
import { findCheckpoint, findTime, isCheckpointName } from "./read/find-position.ts";
import type { Followers } from "./read/followers.ts";
import { LogSource } from "./read/log-source.ts";
import { rangeOf } from "./read/range.ts";
import { readLog } from "./read/read-log.ts";
import { policyFromMessage, policyToMessage } from "./retention/policy.ts";
import { describeReaders } from "./retention/reader-lag.ts";

const SEGMENTS_PER_PAGE = 1000;

interface Dependencies {
  readonly archive: Archive;
  readonly keepers: Keepers;
  readonly followers: Followers;
}

export function routes({ archive, keepers, followers }: Dependencies): Routes {
  const { catalog, storage } = archive;
  const open = (database: number): Promise<LogSource> => LogSource.open(archive, database);
  return (router) =>
    router.service(PlogService, {
      async *readLog(request, { signal, values }) {
        // A transaction comes whole, whichever files are asked for.
        requireRead(callerOf({ values }), request.database);
        yield* readLog(await open(request.database), followers, request, signal);
      },

      async findPosition({ database, point }) {
        const source = await open(database);
        if (!point.case) throw new ConnectError("give a time or a checkpoint", Code.InvalidArgument);
        const found =
          point.case === "time" ? findTime(source, point.value) : findCheckpoint(source, point.value);
        return { position: BigInt(await found), history: source.id.history };
      },

      async getLogStatus({ database }) {
        const source = await open(database);
        // Before the end is read, so that it is never ahead of it.
        const archived = await source.archivedPosition();
        const { end, flushed, trimmed } = await source.positions();
        return {
          history: source.id.history,
          endPosition: BigInt(end),
          flushedPosition: BigInt(flushed),
          archivedPosition: BigInt(Math.max(archived, trimmed)),
          trimmedPosition: BigInt(trimmed),
          oldestPosition: BigInt(await source.oldestPosition()),
          problem: keepers.of(source.id).archiver.problem,
        };
      },

      async listSegments({ database, afterPosition }) {
        const { id } = await open(database);
        const after = Math.min(Number(afterPosition), Number.MAX_SAFE_INTEGER);
        return {
          segments: (await catalog.segments.after(id, after, SEGMENTS_PER_PAGE)).map(segmentToMessage),
        };
      },

      async switchLog({ database }, { signal }) {
        const { archiver } = keepers.of((await open(database)).id);
        return { archivedPosition: BigInt(await archiver.switchLog(signal)) };
      },

      async *listCheckpoints({ database, name }) {
        const source = await open(database);
        if (name && !isCheckpointName(name)) return;
        for await (const page of source.checkpoints(name)) {
          if (page.length > 0) yield { items: page.map(checkpointItem) };
        }
      },

      async *printLog(
        { range = create(ReadLogRequestSchema), filter = create(LogItemFilterSchema) },
        { signal, values },
      ) {
        requireRead(callerOf({ values }), range.database, filter.files);
        const responses = readLog(await open(range.database), followers, range, signal);
        const batches = (async function* (): AsyncGenerator<LogEntry[]> {
          for await (const { entries } of responses) yield entries;
        })();
        yield* printLog(batches, filter, new Definitions(catalog, range.database));
      },

      async *copySegments({ range: request = create(ReadLogRequestSchema) }, { signal, values }) {
        requireRead(callerOf({ values }), request.database);
        if (request.follow) throw new ConnectError("a copy cannot follow the log", Code.InvalidArgument);
        const source = await open(request.database);
        const range = await rangeOf(source, request);
        if (range.until > (await source.archivedPosition()))
          await keepers.of(source.id).archiver.switchLog(signal);
        yield* copySegments(source, storage, range);
      },

      async *verifyLog({ database }) {
        yield* verifyLog(await open(database), archive);
      },

      async getRetention({ database }) {
        const source = await open(database);
        const policy = await catalog.retention.policy(database);
        const { segments, bytes } = await catalog.segments.size(source.id);
        return {
          policy: policyToMessage(policy),
          segments: BigInt(segments),
          bytes: BigInt(bytes),
          location: storage.location,
          readers: await describeReaders(catalog, source, policy),
          problem: keepers.of(source.id).pruner.problem,
        };
      },

      async setRetention({ database, policy }, { signal }) {
        const source = await open(database);
        await catalog.retention.setPolicy(database, policyFromMessage(policy));
        await keepers.of(source.id).pruner.prune(signal);
        return { oldestPosition: BigInt(await source.oldestPosition()) };
      },
    });
}
