import type { NucleusStatistics, PoolUse } from "@inverta/api/review/v1/nucleus_statistics";
import type { LoggedCommand } from "../logged-command.ts";
import { type Field, number, text } from "./field.ts";

type Pool = "commandQueue" | "holdQueue" | "userQueue" | "isnLists" | "readSequences" | "formatPool";

function counter(
  name: string,
  description: string,
  read: (statistics: NucleusStatistics) => bigint | number | undefined,
  decimals = 0,
): Field {
  const value = ({ batch }: LoggedCommand): number =>
    Number((batch.statistics && read(batch.statistics)) ?? 0);
  return number(name, description, value, decimals);
}

/** In tenths. */
function ratio(part: bigint, whole: bigint): number {
  return whole === 0n ? 0 : Math.round((Number(part) * 10) / Number(whole));
}

function gauges(prefix: string, pool: Pool, noun: string): Field[] {
  const peakShare = (use: PoolUse | undefined): number | undefined =>
    use && ratio(use.peak * 100n, use.capacity);
  return [
    counter(`${prefix}ENT`, `${noun} now`, (statistics) => statistics[pool]?.entries),
    counter(`${prefix}SIZE`, "How many there can be", (statistics) => statistics[pool]?.capacity),
    counter(`${prefix}USED`, "The most there have been", (statistics) => statistics[pool]?.peak),
    counter(`${prefix}PCT`, `${prefix}USED in percent of ${prefix}SIZE`, (all) => peakShare(all[pool]), 1),
  ];
}

function allocation(prefix: string, pool: Pool): Field {
  return counter(`${prefix}ALLOC`, "The bytes that they keep", (statistics) => statistics[pool]?.bytes);
}

function peakTimes(prefix: string, pool: Pool): Field[] {
  return (["date", "time"] as const).map((part) =>
    text(prefix + part.toUpperCase(), `The ${part} when ${prefix}USED was reached`, ({ batch, clock }) => {
      const micros = Number(batch.statistics?.[pool]?.peakTimeMicros ?? 0);
      return micros > 0 && Number.isSafeInteger(micros) ? clock.at(micros)[part] : "";
    }),
  );
}

function queue(prefix: string, pool: Pool, noun: string): Field[] {
  return [...gauges(prefix, pool, noun), allocation(prefix, pool), ...peakTimes(prefix, pool)];
}

/** The nucleus as it was when the command's batch was sent. Counters run from its start. */
export const statisticsFields: readonly Field[] = [
  counter("USERCMD", "Calls of clients", (s) => s.userCommands),
  counter("SYSCMD", "Work begun by the nucleus or an operator", (s) => s.systemCommands),
  counter("TOTALCMD", "USERCMD + SYSCMD", (s) => s.userCommands + s.systemCommands),
  counter("THDNUM", "The most calls that have run at once", (s) => s.threads),
  counter("THROWBKS", "Waits for a hold", (s) => s.throwbacks),
  counter("ASSOREAD", "Reads of inverted lists", (s) => s.associatorReads),
  counter("ASSOWRIT", "Entries of inverted lists written", (s) => s.associatorWrites),
  counter("DATAREAD", "Reads of records", (s) => s.dataReads),
  counter("DATAWRIT", "Records written", (s) => s.dataWrites),
  counter("WORKREAD", "Log entries read at the restart", (s) => s.workReads),
  counter("WORKWRIT", "Appends to the log", (s) => s.workWrites),
  counter(
    "TOTALIOS",
    "The sum of those six",
    (s) => s.associatorReads + s.associatorWrites + s.dataReads + s.dataWrites + s.workReads + s.workWrites,
  ),
  counter(
    "BUFFEFF",
    "Logical reads for each read from PostgreSQL",
    (s) => ratio(s.logicalReads, s.associatorReads + s.dataReads || 1n),
    1,
  ),
  counter("BUFFLUSH", "Buffer flushes", (s) => s.bufferFlushes),
  counter("FORMATTR", "Format buffers compiled", (s) => s.formatTranslations),
  counter("FORMATOW", "Compiled format buffers dropped", (s) => s.formatOverwrites),
  ...queue("CQ", "commandQueue", "Unanswered calls"),
  counter("CQMAXENT", "As CQUSED", (s) => s.commandQueue?.peak),
  ...gauges("HQ", "holdQueue", "Records in hold"),
  ...peakTimes("HQ", "holdQueue"),
  counter("HQUSRENT", "Sessions that hold a record", (s) => s.holdingUsers),
  ...queue("UQ", "userQueue", "Sessions"),
  ...queue("TI", "isnLists", "Kept ISN lists"),
  ...queue("TS", "readSequences", "Kept read sequences"),
  ...gauges("LFP", "formatPool", "Compiled format buffers"),
  allocation("LFP", "formatPool"),
  counter("LFPMAX", "As LFPUSED", (s) => s.formatPool?.peak),
];
