import { Code, ConnectError } from "@connectrpc/connect";
import { FileEventKind } from "@inverta/api/plog/v1/log_entry";
import { sleep } from "@inverta/service";
import type { Nucleus } from "../../nucleus.ts";
import { logFileEvents } from "../file-events.ts";
import { requireFile } from "../file-locks.ts";
import { checkReferences } from "../references.ts";
import { addedConstraints, type ChangeRequest, type Plan, planChange } from "./plan.ts";
import { Reservations } from "./reservations.ts";

export interface Changed {
  plan: Plan;
  /** Undefined if the plan rebuilds, and so nothing was done. */
  position: number | undefined;
}

const patienceMs = 30_000;
const retryMs = 250;

/** Changes files while they are in use. */
export class FileChanges {
  /** For those that need new tables. */
  readonly reservations: Reservations;
  readonly #nucleus: Nucleus;

  constructor(nucleus: Nucleus) {
    this.#nucleus = nucleus;
    this.reservations = new Reservations(nucleus);
  }

  async change(request: ChangeRequest, signal: AbortSignal): Promise<Changed> {
    const deadlineMs = performance.now() + patienceMs;
    for (let attempt = 0; performance.now() < deadlineMs; attempt++) {
      const changed = await this.#nucleus.maintenance.inTurn(() => this.#attempt(request, attempt, signal));
      if (changed) return changed;
      await sleep(retryMs, signal);
    }
    const message = `open transactions still change file ${request.file} after ${patienceMs / 1000} seconds, so nothing was changed`;
    throw new ConnectError(message, Code.FailedPrecondition);
  }

  /** It plans twice: first so that a refusal keeps nobody waiting, and then from the state that counts. */
  async #attempt(request: ChangeRequest, attempt: number, signal: AbortSignal): Promise<Changed | undefined> {
    const nucleus = this.#nucleus;
    await nucleus.flushBuffers(signal);
    const first = await planChange(nucleus, request);
    if (first.rebuilds) return { plan: first, position: undefined };
    const release = nucleus.fileLocks.claim(first.involved);
    try {
      return await nucleus.fileLocks.pauses.attempt(first.involved, attempt, signal, async () => {
        const plan = await planChange(nucleus, request);
        for (const step of plan.steps)
          for (const constraint of addedConstraints(step))
            await checkReferences(
              nucleus,
              constraint,
              step.file,
              requireFile(nucleus, constraint.primaryFile),
            );
        const note = { detail: plan.detail, user: request.user, change: request.change.kind.case };
        const events = plan.steps.map(({ next }) => ({
          kind: FileEventKind.REDEFINED,
          state: next,
          ...note,
        }));
        return { plan, position: await logFileEvents(nucleus, events) };
      });
    } finally {
      release();
    }
  }
}
