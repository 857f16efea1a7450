import { awaitNucleus } from "../../databases/create.ts";
import { withoutNucleus } from "../../databases/reservation.ts";
import type { Job } from "../../jobs/job.ts";
import type { Recovery } from "../recovery.ts";
import type { StagedRestore } from "./staged-restore.ts";

interface Finish {
  database: number;
  name: string;
  regenerate: boolean;
  whole: boolean;
  /** The database that it replaces is still adding to the log being replayed. */
  keepsUp: boolean;
  /** The name under which to reserve a database that exists. */
  holder: string | undefined;
}

/** Makes the staged database the real one, and waits for its nucleus. */
export async function finishDatabase(
  recovery: Recovery,
  job: Job,
  staged: StagedRestore,
  finish: Finish,
): Promise<void> {
  const { catalog, plog, service } = recovery;
  const { database, holder, whole } = finish;
  const { staging, plan } = staged;
  const promote = async (): Promise<void> => {
    job.signal.throwIfAborted();
    const origin = { ...plan.line.last.log.id, position: staged.position, timeMs: Date.now(), whole };
    await staging
      .promote({ number: database, name: finish.name || undefined, origin, holder })
      .catch(async (error: unknown) => {
        // Only the reply may have been lost.
        if ((await catalog.databases.find(database))?.history !== staging.history) throw error;
      });
  };
  if (holder === undefined) await promote();
  else {
    job.beginStep(`stopping the nucleus of database ${database}`);
    await withoutNucleus(recovery, { database, holder }, job.signal, async () => {
      if (finish.keepsUp) await staged.catchUp();
      // So that this restore can itself be undone, from the same save.
      const problem = await plog.trySwitch(database, job.signal);
      await promote();
      if (problem) job.warn(problem);
    });
  }

  if (finish.regenerate) staged.reportRegenerate();
  const files = (await catalog.files.list(database)).map(({ file }) => file);
  Object.assign(job.result, {
    history: staging.history,
    position: String(staged.position),
    restoredFiles: files,
  });
  job.note(
    `Restored database ${database} at position ${staged.position}, as the new history ${staging.history}.`,
  );
  for (const { kind, name } of await catalog.readers.list(database)) {
    if (kind === "target") job.note(`The target ${name} loads its tables again.`);
    else job.warn(`The ${kind} ${name} read the old history, and has stopped.`);
  }
  job.beginStep(`starting the nucleus of database ${database}`);
  // It is too late to cancel.
  await awaitNucleus(recovery, database, "restored", service.signal);
}
