// The high word of the mainframe's store clock (STCK), which counts from 1900 and wraps in September 2042.

export const storeClockTickMicros = 1_048_576;

const microsFrom1900To1970 = 2_208_988_800_000_000;
const ticksPerEra = 2 ** 32;

/** `timeMicros` counts from 1970. */
export function storeClockOf(timeMicros: number): number {
  return Math.floor((timeMicros + microsFrom1900To1970) / storeClockTickMicros) % ticksPerEra;
}

/** The start of a tick. A word whose first bit is 0 would lie before May 1971, so it is taken to follow the wrap. */
export function microsOfStoreClock(word: number): number {
  const ticks = word < ticksPerEra / 2 ? word + ticksPerEra : word;
  return ticks * storeClockTickMicros - microsFrom1900To1970;
}
