import { setTimeout } from "node:timers/promises";

type Truthy<T> = Exclude<T, false | 0 | "" | null | undefined>;

/** Resolves with the condition's first truthy value. A condition that throws is tried again. */
export async function waitFor<T>(
  condition: () => T | Promise<T>,
  { timeoutMs = 30_000, intervalMs = 25 } = {},
): Promise<Truthy<T>> {
  const deadline = performance.now() + timeoutMs;
  let cause: unknown;
  do {
    try {
      const value = await condition();
      if (value) return value as Truthy<T>;
      cause = undefined;
    } catch (error) {
      cause = error;
    }
    await setTimeout(intervalMs);
  } while (performance.now() < deadline);
  throw new Error(`still not true after ${timeoutMs} ms: ${condition}`, { cause });
}
