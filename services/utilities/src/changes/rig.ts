// What the tests of live changes share.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import type { MessageInitShape } from "@bufbuild/protobuf";
import type { FileChangeSchema } from "@inverta/api/nucleus/v1/file_change";
import { type UtilityJob, UtilityJobService } from "@inverta/api/utilities/v1/job";
import { RebuildService } from "@inverta/api/utilities/v1/rebuild";
import { connectTo } from "@inverta/service";
import { startNucleus, startService, temporaryFolder, waitFor } from "@inverta/test/support";

type Change = NonNullable<MessageInitShape<typeof FileChangeSchema>["kind"]>;

export async function startRig(env: NodeJS.ProcessEnv = {}) {
  const exits = join(temporaryFolder(), "exits.mjs");
  writeFileSync(exits, "export const hyperexit1 = ({ parents }) => [...parents.AB].reverse().join('');");
  const shared = { INVERTA_HYPEREXIT_MODULE: exits };
  const nucleus = await startNucleus({ env: { INVERTA_FLUSH_DELAY_MS: "20", ...shared, ...env } });
  const utilities = await startService("utilities", { INVERTA_POSTGRES_URL: nucleus.postgresUrl, ...shared });
  const { catalog, management } = nucleus;
  const jobs = connectTo(UtilityJobService, utilities.address, utilities.token);
  const rebuilds = connectTo(RebuildService, utilities.address, utilities.token);

  const start = async (file: number, kind: Change, dropUniqueOnConflict = false): Promise<bigint> =>
    (await rebuilds.rebuildFile({ database: 1, file, change: { kind }, dropUniqueOnConflict })).job;
  const ended = async (id: bigint): Promise<UtilityJob | undefined> =>
    (await Array.fromAsync(jobs.watchJob({ id }))).at(-1)?.job;
  return {
    ...nucleus,
    exits,
    utilities,
    jobs,
    start,
    ended,
    change: (file: number, kind: Change) => management.changeFile({ file, change: { kind } }),
    async rebuild(file: number, kind: Change): Promise<void> {
      const job = await ended(await start(file, kind));
      if (job?.problem) throw new Error(job.problem);
    },
    untilWaiting: (id: bigint) =>
      waitFor(
        async () => (await jobs.getJob({ id })).job?.progress?.step === "waiting for open transactions",
      ),
    /** The rows of the file's inverted list, with every commit in them. */
    async indexOf(file: number): Promise<string[]> {
      await management.flushBuffers({});
      const generation = (await catalog.files.find(1, file))?.generation;
      const rows = await catalog.sql.unsafe(`
        select concat_ws(' ', chr(descriptor >> 8) || chr(descriptor & 255), encode(key, 'hex'), isn, occurrence) as row
        from inverta_data.inverted_${generation} order by descriptor, key, isn, occurrence`);
      return rows.map(({ row }) => row);
    },
    untilNoSpareTables: () =>
      waitFor(async () => {
        const [row] = await catalog.sql`
          select (select count(*) from pg_tables where schemaname = 'inverta_data') = 2 * count(*)
            and (select count(*) from inverta.generations) = count(*) as tidy from inverta.files`;
        return row?.tidy;
      }),
  };
}
