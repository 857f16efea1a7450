import { lockHolder } from "./home-lock.ts";
import { readState } from "./platform-state.ts";
import { endProcess, isAlive } from "./process-identity.ts";

const supervisorWaitMsMax = 120_000;
const orphanWaitMsMax = 15_000;

/** Stops the platform in a home, from outside its supervisor. Returns whether anything was running. */
export async function stopPlatform(home: string): Promise<boolean> {
  const supervisor = lockHolder(home);
  if (supervisor) await endProcess(supervisor, "SIGTERM", supervisorWaitMsMax);
  return (await endOrphans(home)) || supervisor !== undefined;
}

/** Ends what a killed supervisor left behind. Returns whether there was anything. */
export async function endOrphans(home: string): Promise<boolean> {
  const state = readState(home);
  if (!state || isAlive(state.supervisor)) return false;
  const endings = state.services.flatMap(({ process, stopSignal = "SIGTERM" }) =>
    isAlive(process) ? endProcess(process, stopSignal, orphanWaitMsMax) : [],
  );
  await Promise.all(endings);
  return endings.length > 0;
}
