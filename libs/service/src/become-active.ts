import { ServiceLock } from "@inverta/catalog";
import { retry, sleep, supervise } from "./loop.ts";
import type { ServiceContext } from "./run-service.ts";

const CHECKS_PER_LEASE = 3;
const STANDBY_CHECK_MS_MAX = 500;

/**
 * Waits, live but unready, until no other replica of the service is active. If another takes over later, this
 * process ends. The two may overlap for a moment, so each piece of work must still guard its own commit.
 */
export async function becomeActive(
  {
    settings: { leaseMs },
    log,
    signal,
    onStop,
    fail,
  }: Pick<ServiceContext, "settings" | "log" | "signal" | "onStop" | "fail">,
  service: string,
  postgresUrl: string,
): Promise<void> {
  const lock = new ServiceLock(postgresUrl, service, leaseMs);
  const intervalMs = leaseMs / CHECKS_PER_LEASE;
  // It is kept until the service's other parts have stopped.
  const released = new AbortController();
  onStop("the active replica's lock", () => {
    released.abort();
    return lock.release();
  });
  await retry({ name: "becoming the active replica", log, signal, delayMsMax: 1000 }, async () => {
    for (let attempt = 0; !(await lock.take()); attempt++) {
      if (attempt === 0) log.info("standing by for the active replica");
      await sleep(Math.min(intervalMs, STANDBY_CHECK_MS_MAX), signal);
    }
    await lock.endPredecessor();
  });
  const keeping = { name: "staying the active replica", log, signal: released.signal, delayMsMax: 200 };
  void supervise(keeping, async (until) => {
    while (await lock.take()) await sleep(intervalMs, until);
    fail(new Error("another replica has become the active one"));
  });
}
