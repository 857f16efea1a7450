import type { NucleusStatistics } from "@inverta/api/review/v1/nucleus_statistics";
import type { Row } from "../reports/rows/row.ts";
import { highSince, pools } from "./pools.ts";

// A pulse report has a row for each gauge and counter, with one tally. So it is stored and merged like any
// other report. A row's "commands" are its samples.

/** Batches come faster under load, so an average over all of them would be an average of the busy times. */
const SAMPLE_MICROS = 10_000_000;
/** The buffer efficiency is kept as a whole number, like every value of a report. */
export const EFFICIENCY_SCALE = 100;
export const EFFICIENCY = "BUFFEFF";

type Reading = (statistics: NucleusStatistics) => bigint;

const physicalReads: Reading = (now) => now.associatorReads + now.dataReads;

export const counters: Readonly<Record<string, Reading>> = {
  USERCMD: (now) => now.userCommands,
  SYSCMD: (now) => now.systemCommands,
  TOTALCMD: (now) => now.userCommands + now.systemCommands,
  THROWBKS: (now) => now.throwbacks,
  BUFFWAIT: (now) => now.bufferWaits,
  BUFFLUSH: (now) => now.bufferFlushes,
  FORMATTR: (now) => now.formatTranslations,
  FORMATOW: (now) => now.formatOverwrites,
  ASSOREAD: (now) => now.associatorReads,
  ASSOWRIT: (now) => now.associatorWrites,
  DATAREAD: (now) => now.dataReads,
  DATAWRIT: (now) => now.dataWrites,
  WORKREAD: (now) => now.workReads,
  WORKWRIT: (now) => now.workWrites,
  TOTALIOS: (now) =>
    physicalReads(now) + now.associatorWrites + now.dataWrites + now.workReads + now.workWrites,
};

/** Two successive readings of one run of a nucleus. */
export interface Readings {
  readonly before: NucleusStatistics;
  readonly now: NucleusStatistics;
  readonly timeMicros: number;
}

/** New rows, so that a checkpoint sees that they have changed. */
export function pulseRows(earlier: readonly Row[], { before, now, timeMicros }: Readings): Row[] {
  const slotOf = (micros: number): number => Math.floor(micros / SAMPLE_MICROS);
  const samples = earlier[0] && slotOf(earlier[0].lastMicros) >= slotOf(timeMicros) ? 0 : 1;
  const row = (name: string, added: number, low: number, high: number): Row => {
    const known = earlier.find(({ keys }) => keys[0] === name);
    const { sum = 0, min = low, max = high } = known?.tallies[0] ?? {};
    return {
      keys: [name],
      commands: (known?.commands ?? 0) + samples,
      firstMicros: Math.min(known?.firstMicros ?? timeMicros, timeMicros),
      lastMicros: Math.max(known?.lastMicros ?? 0, timeMicros),
      tallies: [
        { sum: sum + added, min: Math.min(min, low), max: Math.max(max, high), histogram: undefined },
      ],
      slowest: undefined,
    };
  };
  const gauge = (name: string, value: number, high: number): Row => row(name, samples * value, value, high);
  const efficiency = Math.round(
    (EFFICIENCY_SCALE * Number(now.logicalReads)) / (Number(physicalReads(now)) || 1),
  );
  return [
    ...pools.map((pool) =>
      gauge(pool.name, Number(now[pool.key]?.entries ?? 0), highSince(before, now, pool)),
    ),
    gauge(EFFICIENCY, efficiency, efficiency),
    ...Object.entries(counters).map(([name, read]) =>
      row(name, Math.max(0, Number(read(now) - read(before))), 0, 0),
    ),
  ];
}
