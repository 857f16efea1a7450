import { settlesWithin, sleep } from "./loop.ts";

const CHECK_EVERY_MS = 2000;
const RECHECK_MS = 100;
const ANSWER_MS_MAX = 5000;

/** Tells `onOutcome` whether a server answers, until the signal aborts. One check is in flight at a time. */
export async function watchDependency(
  check: () => Promise<unknown>,
  onOutcome: (answers: boolean) => void,
  signal: AbortSignal,
): Promise<never> {
  for (;;) {
    const checking = check().then(
      () => true,
      () => false,
    );
    if (!(await settlesWithin(ANSWER_MS_MAX, checking))) onOutcome(false);
    const answers = await checking;
    onOutcome(answers);
    await sleep(answers ? CHECK_EVERY_MS : RECHECK_MS, signal);
  }
}
