import { type Logger, messageOf } from "./log.ts";
import { withTraceparent } from "./tracing/trace-context.ts";
import { Wakeup } from "./wakeup.ts";

/** Rejects with the signal's reason as soon as it aborts. */
export function sleep(durationMs: number, signal?: AbortSignal): Promise<void> {
  return new Wakeup().wait(signal, durationMs);
}

/** Whether `work` settled in time. It is not cancelled, and its failure counts as settled. */
export async function settlesWithin(durationMs: number, work: Promise<unknown>): Promise<boolean> {
  const done = new Wakeup();
  let settled = false;
  const onSettled = (): void => {
    settled = true;
    done.notify();
  };
  work.then(onSettled, onSettled);
  await done.wait(undefined, durationMs);
  return settled;
}

export interface RetryOptions {
  /** Names the work in the log. */
  readonly name: string;
  readonly log: Logger;
  readonly signal: AbortSignal;
  /** The first pause; it doubles up to `delayMsMax`. Default 50. */
  readonly delayMsMin?: number;
  /** Default 2,000. */
  readonly delayMsMax?: number;
}

/** An attempt that lasted this long had recovered, so its failure is a new outage. */
const HEALTHY_RUN_MS = 30_000;
const REMEMBERED_FAILURES_MAX = 32;

/**
 * Runs `attempt` until it returns, pausing longer after each failure. Each distinct failure is logged
 * once per outage. Rejects only with the signal's reason.
 */
export async function retry<Result>(
  options: RetryOptions,
  attempt: (signal: AbortSignal) => Promise<Result>,
): Promise<Result> {
  const { name, log, signal, delayMsMin = 50, delayMsMax = 2000 } = options;
  const logged = new Set<string>();
  let delayMs = delayMsMin;
  for (;;) {
    signal.throwIfAborted();
    const startMs = performance.now();
    try {
      const result = await attempt(signal);
      if (logged.size > 0 && !signal.aborted) log.info(`${name} recovered`);
      return result;
    } catch (error) {
      signal.throwIfAborted();
      if (performance.now() - startMs >= HEALTHY_RUN_MS) {
        logged.clear();
        delayMs = delayMsMin;
      }
      const message = messageOf(error);
      if (!logged.has(message)) {
        if (logged.size >= REMEMBERED_FAILURES_MAX) logged.clear();
        logged.add(message);
        log.warn({ err: error }, `${name} failed and will be retried`);
      }
    }
    // Jitter keeps services that lost the same peer from all returning at one instant.
    await sleep(delayMs * (0.5 + Math.random() / 2), signal);
    delayMs = Math.min(delayMs * 2, delayMsMax);
  }
}

/** `retry` for a background loop: resolves when `work` returns or the signal aborts, and never rejects. */
export async function supervise(
  options: RetryOptions,
  work: (signal: AbortSignal) => Promise<void>,
): Promise<void> {
  // A loop outlives the request that started it, so it must not inherit that request's trace.
  await withTraceparent(undefined, () => retry(options, work)).catch(() => {});
}
