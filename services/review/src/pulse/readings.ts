import { create } from "@bufbuild/protobuf";
import type { CommandLogBatch } from "@inverta/api/review/v1/command_log";
import { type NucleusStatistics, NucleusStatisticsSchema } from "@inverta/api/review/v1/nucleus_statistics";
import type { Readings } from "./pulse.ts";

/** A deposed nucleus may still send while its successor runs. */
const RUNS_MAX = 8;

/** Pairs the statistics in each batch of one database with those before them. */
export class ReadingPairs {
  readonly #sinceMicros: number;
  readonly #last = new Map<bigint, NucleusStatistics>();

  /** `sinceMs` is when listening began. */
  constructor(sinceMs: number) {
    this.#sinceMicros = sinceMs * 1000;
  }

  next({ nucleus, statistics: now, baseTimeMicros }: CommandLogBatch): Readings | undefined {
    if (!now) return undefined;
    // A run that began while we listened counts from zero. What an older one did before is not ours to count.
    const { startTimeMicros } = now;
    const isNew = this.#last.size > 0 || startTimeMicros >= this.#sinceMicros;
    const before =
      this.#last.get(nucleus) ?? (isNew ? create(NucleusStatisticsSchema, { startTimeMicros }) : now);
    this.#last.delete(nucleus);
    this.#last.set(nucleus, now);
    const [oldest] = this.#last.keys();
    if (oldest !== undefined && this.#last.size > RUNS_MAX) this.#last.delete(oldest);
    return { before, now, timeMicros: Number(baseTimeMicros) };
  }
}
