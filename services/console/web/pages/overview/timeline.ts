// Rates and percentiles, from the counters of one reading and the next.
import type { Reading, Sample } from "@inverta/api/console/v1/console";
import { api } from "../../api/clients.ts";
import { type Read, useRead } from "../../api/reading.ts";

/** One service's readings, oldest first. */
export type Timeline = readonly Reading[];
type Filter = (labels: Sample["labels"]) => boolean;

const EVERY_MS = 2000;
const KEPT_MS = 10 * 60_000;
/** A longer gap, as while another page was open, is drawn as one. */
const GAP_MS_MAX = 60_000;

let timelines = new Map<string, Timeline>();

/** By service, and for a nucleus as "nucleus 1". */
export function useTimelines(): Read<ReadonlyMap<string, Timeline>> {
  return useRead(
    ["readings"],
    async (options) => {
      const { readings } = await api.console.getReadings({}, options);
      timelines = new Map(
        readings.map((reading) => {
          const key = reading.database ? `nucleus ${reading.database}` : reading.service;
          const kept = timelines
            .get(key)
            ?.filter(({ timeMs }) => timeMs > reading.timeMs - KEPT_MS && timeMs < reading.timeMs);
          return [key, [...(kept ?? []), reading]];
        }),
      );
      return timelines;
    },
    { everyMs: EVERY_MS },
  );
}

export function valuesOf(reading: Reading | undefined, name: string, filter?: Filter): number[] {
  const samples = reading?.samples.filter(
    (sample) => sample.name === name && (filter?.(sample.labels) ?? true),
  );
  return samples?.map(({ value }) => value) ?? [];
}

export function total(reading: Reading | undefined, name: string, filter?: Filter): number {
  return valuesOf(reading, name, filter).reduce((sum, value) => sum + value, 0);
}

/** Undefined across an outage or a restart, where counters do not continue. */
function stepAt(timeline: Timeline, place: number): [Reading, Reading] | undefined {
  const [before, after] = [timeline[place - 1], timeline[place]];
  if (!before?.reachable || !after?.reachable || after.timeMs - before.timeMs > GAP_MS_MAX) return undefined;
  const [first, second] = [before, after].map((reading) => total(reading, "process_start_time_seconds"));
  return first === second ? [before, after] : undefined;
}

/** For each second, up to the reading at `place`. */
export function rate(
  timeline: Timeline,
  name: string,
  filter?: Filter,
  place = timeline.length - 1,
): number | null {
  const [before, after] = stepAt(timeline, place) ?? [];
  if (!before || !after) return null;
  return (
    (1000 * Math.max(total(after, name, filter) - total(before, name, filter), 0)) /
    (after.timeMs - before.timeMs)
  );
}

const histograms = new WeakMap<Reading, Map<number, number>>();

/** The calls so far that took no longer than each bound. */
function durationsOf(reading: Reading): Map<number, number> {
  const known = histograms.get(reading);
  if (known) return known;
  const counts = new Map<number, number>();
  for (const { name, labels, value } of reading.samples) {
    if (name !== "inverta_command_duration_seconds_bucket") continue;
    const bound = Number(labels.le?.replace("Inf", "Infinity"));
    counts.set(bound, (counts.get(bound) ?? 0) + value);
  }
  histograms.set(reading, counts);
  return counts;
}

/** The microseconds within which a share of the calls ended, interpolated in its bucket. Null without calls. */
export function latency(timeline: Timeline, share: number, place: number): number | null {
  const [before, after] = stepAt(timeline, place)?.map(durationsOf) ?? [];
  if (!before || !after) return null;
  const buckets = [...after]
    .map(([bound, calls]) => ({ bound, calls: calls - (before.get(bound) ?? 0) }))
    .sort((a, b) => a.bound - b.bound);
  const wanted = share * (buckets.at(-1)?.calls ?? 0);
  const found = buckets.findIndex(({ calls }) => calls >= wanted);
  const [low = { bound: 0, calls: 0 }, high] = [buckets[found - 1], buckets[found]];
  if (!high || wanted === 0) return null;
  const width = Number.isFinite(high.bound) ? high.bound - low.bound : 0;
  return 1e6 * (low.bound + (width * (wanted - low.calls)) / (high.calls - low.calls));
}
