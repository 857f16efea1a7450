import type { JsonObject } from "@bufbuild/protobuf";
import type { Parts } from "../parts.ts";

/** The generation tells the job's file from one that someone else has since put under its number. */
export type MadePartition = { database: number; file: number; generation: number };

/** Deletes the files of a split that did not get as far as its partitioned file. */
export async function removePartitions(
  { catalog, nuclei, service: { signal } }: Parts,
  leftovers: JsonObject,
): Promise<void> {
  const inUse = (await catalog.routing.read()).files.flatMap(({ partitioning }) => partitioning.partitions);
  const remove = async ({ database, file, generation }: MadePartition): Promise<void> => {
    if (inUse.some((other) => other.database === database && other.file === file)) return;
    if (!(await catalog.databases.find(database))) return;
    await nuclei.ask(database, signal, async (nucleus) => {
      await nucleus.flushBuffers({}, { signal });
      if ((await catalog.files.find(database, file))?.generation === generation)
        await nucleus.deleteFile({ file }, { signal });
    });
  };
  // A database that is down must not keep the others' files.
  for (const outcome of await Promise.allSettled((leftovers.made as MadePartition[]).map(remove)))
    if (outcome.status === "rejected") throw outcome.reason;
}
