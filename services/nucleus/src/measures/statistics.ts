import type { MessageInitShape } from "@bufbuild/protobuf";
import type { NucleusStatisticsSchema, PoolUseSchema } from "@inverta/api/review/v1/nucleus_statistics";
import { readConnectionsMax } from "../connections.ts";
import { compiledBuffersMax } from "../files/open-file.ts";
import type { Nucleus } from "../nucleus.ts";
import type { Gauge } from "./gauge.ts";

export interface Pool {
  /** Its field in NucleusStatistics. */
  name: string;
  gauge: Gauge;
  capacity: number;
}

/** Brings up to date what costs too much to follow at each call. */
export function poolsOf({ meters, settings, files, pool }: Nucleus): Pool[] {
  const openFiles = files.all();
  let [formats, formatBytes, readAheadBytes] = [0, 0, 0];
  for (const { formatBuffers } of openFiles) {
    formats += formatBuffers.size;
    formatBytes += formatBuffers.calculatedSize;
  }
  for (const { cursor } of meters.positions) readAheadBytes += cursor.readAheadBytes;
  meters.formatPool.set(formats, formatBytes);
  meters.readSequences.bytes = readAheadBytes;
  meters.recordCache.set(pool.cache.sizeBytes, pool.cache.sizeBytes);

  const commandIdsMax = Math.min(settings.sessionsMax * settings.commandIdsMax, Number.MAX_SAFE_INTEGER);
  const capacities = {
    // A session runs one call at a time.
    commandQueue: settings.sessionsMax,
    holdQueue: settings.holdsMax,
    userQueue: settings.sessionsMax,
    isnLists: commandIdsMax,
    readSequences: commandIdsMax,
    formatPool: compiledBuffersMax * Math.max(openFiles.length, 1),
    recordCache: settings.cacheBytes,
    unflushedLog: settings.unflushedBytesMax,
    connections: readConnectionsMax,
  };
  return Object.entries(capacities).map(([name, capacity]) => ({
    name,
    gauge: meters[name as keyof typeof capacities],
    capacity,
  }));
}

export function statisticsOf(nucleus: Nucleus): MessageInitShape<typeof NucleusStatisticsSchema> {
  const { meters, holds } = nucleus;
  return {
    startTimeMicros: BigInt(meters.startTimeMs * 1000),
    userCommands: BigInt(meters.userCommands),
    systemCommands: BigInt(meters.systemCommands),
    threads: meters.threads,
    throwbacks: BigInt(meters.throwbacks),
    associatorReads: BigInt(meters.associatorReads),
    associatorWrites: BigInt(meters.associatorWrites),
    dataReads: BigInt(meters.dataReads),
    dataWrites: BigInt(meters.dataWrites),
    workReads: BigInt(meters.workReads),
    workWrites: BigInt(meters.workWrites),
    logicalReads: BigInt(meters.logicalReads),
    bufferFlushes: BigInt(meters.bufferFlushes),
    bufferWaits: BigInt(meters.bufferWaits),
    formatTranslations: BigInt(meters.formatTranslations),
    formatOverwrites: BigInt(meters.formatOverwrites),
    holdingUsers: holds.holders,
    ...Object.fromEntries(poolsOf(nucleus).map((pool) => [pool.name, useOf(pool)])),
  };
}

function useOf({ gauge, capacity }: Pool): MessageInitShape<typeof PoolUseSchema> {
  return {
    entries: BigInt(gauge.entries),
    capacity: BigInt(capacity),
    peak: BigInt(gauge.peak),
    peakTimeMicros: BigInt(gauge.peakTimeMs * 1000),
    bytes: BigInt(gauge.bytes),
  };
}
