/** The two clocks are read at different moments, and one of them is cut to a millisecond. */
const driftMsMax = 2;

let originMs = performance.timeOrigin;

/**
 * A recent reading of `performance.now()` in microseconds since 1970. `Date.now()` is too coarse for the time
 * between a client and the nucleus, but it tells when the system's clock has been set or the machine has slept.
 */
export function wallClockMicros(readingMs: number): number {
  const [before, wallMs, after] = [performance.now(), Date.now(), performance.now()];
  if (wallMs < originMs + before - driftMsMax || wallMs > originMs + after + driftMsMax)
    originMs = wallMs + 0.5 - after;
  return Math.round((originMs + readingMs) * 1000);
}
