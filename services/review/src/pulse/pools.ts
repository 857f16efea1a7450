import type { NucleusStatistics } from "@inverta/api/review/v1/nucleus_statistics";

/** The queues and pools of a nucleus, under the names that users see. */
export const pools = [
  { name: "command-queue", key: "commandQueue", unit: "calls" },
  { name: "hold-queue", key: "holdQueue", unit: "records" },
  { name: "user-queue", key: "userQueue", unit: "sessions" },
  { name: "isn-lists", key: "isnLists", unit: "lists" },
  { name: "read-sequences", key: "readSequences", unit: "sequences" },
  { name: "format-pool", key: "formatPool", unit: "formats", isCache: true },
  { name: "record-cache", key: "recordCache", unit: "bytes", isCache: true },
  { name: "unflushed-log", key: "unflushedLog", unit: "bytes" },
  { name: "connections", key: "connections", unit: "queries" },
] as const satisfies { name: string; key: keyof NucleusStatistics; unit: string; isCache?: true }[];

export type Pool = (typeof pools)[number];

/**
 * The most that a pool is known to have held since the statistics before. A burst between two of them shows
 * only if it set a new peak.
 */
export function highSince(before: NucleusStatistics | undefined, now: NucleusStatistics, pool: Pool): number {
  const use = now[pool.key];
  if (!use) return 0;
  const sameRun = before?.startTimeMicros === now.startTimeMicros;
  const peakBefore = sameRun ? (before?.[pool.key]?.peak ?? 0n) : 0n;
  return Number(before && use.peak > peakBefore ? use.peak : use.entries);
}
