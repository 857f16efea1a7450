import { randomUUID } from "node:crypto";
import { Code, ConnectError } from "@connectrpc/connect";
import { deleteDatabase as deleteRows } from "@inverta/store/recovery";
import type { Parts } from "../parts.ts";
import type { Plog } from "../recovery/plog.ts";
import { withoutNucleus } from "./reservation.ts";

/** Returns a warning if the log's end is lost with it. */
export async function deleteDatabase(
  parts: Parts,
  plog: Plog,
  database: number,
  signal: AbortSignal,
): Promise<string | undefined> {
  const { catalog } = parts;
  if (!(await catalog.databases.find(database)))
    throw new ConnectError(await catalog.routing.explainAbsence(database), Code.NotFound);
  const refuse = (cause: string): never => {
    throw new ConnectError(`database ${database} cannot be deleted: ${cause}`, Code.FailedPrecondition);
  };
  if (database === 1) refuse("clients find the others through it. Delete its files, or restore over it");
  const checkUnused = async (): Promise<void> => {
    const readers = (await catalog.readers.list(database)).filter(({ kind }) => kind !== "save");
    if (readers.length > 0)
      refuse(`first delete its ${readers.map(({ kind, name }) => `${kind} ${name}`).join(", ")}`);
    const [job] = await catalog.utilityJobs.list(database, true, 1);
    if (job) refuse(`job ${job.id}, a ${job.kind}, is working on it`);
  };
  await checkUnused();
  const holder = `inverta-delete-${randomUUID()}`;
  let warning: string | undefined;
  await withoutNucleus(parts, { database, holder }, signal, async () => {
    warning = await plog.trySwitch(database, signal);
    await checkUnused();
    await deleteRows(catalog, database, holder);
  });
  return warning;
}
