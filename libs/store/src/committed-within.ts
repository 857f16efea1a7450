/**
 * A commit that is cancelled while it waits for a synchronous standby reports success, though only the primary has
 * it. So one that has lasted until its timeout counts as failed, whatever it says.
 */
export async function committedWithin<Result>(
  timeoutMs: number,
  commit: () => Promise<Result>,
): Promise<Result> {
  const startedMs = performance.now();
  const result = await commit();
  // The driver's timer may run a little early by this clock.
  if (performance.now() - startedMs < 0.9 * timeoutMs) return result;
  throw new Error(`PostgreSQL did not confirm a commit within ${timeoutMs} ms`);
}
