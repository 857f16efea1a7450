import { open } from "node:fs/promises";
import { join } from "node:path";
import { Code, ConnectError, type ServiceImpl } from "@connectrpc/connect";
import { Right } from "@inverta/api/access/v1/right";
import type { JobRun, JobService } from "@inverta/api/postprocess/v1/job";
import type { Catalog } from "@inverta/catalog";
import { quoteInput } from "@inverta/encoding";
import { type Caller, callerOf, requireRead, settlesWithin } from "@inverta/service";
import { requireProfileRights } from "../log-runs.ts";
import type { ExtractClient } from "../log-source.ts";
import { describeRun } from "./describe-run.ts";
import { definitionOf, findProfile } from "./look-up.ts";
import type { RunFolders } from "./run-folders.ts";
import type { Runner } from "./runner.ts";
import { describeProfile, resetProfile, saveProfile } from "./saved-profiles.ts";
import type { Scheduler } from "./scheduler.ts";

interface Parts {
  readonly catalog: Catalog;
  readonly cdc: ExtractClient;
  readonly folders: RunFolders;
  readonly runner: Runner;
  readonly scheduler: Scheduler;
}

const progressMs = 1000;
const partBytes = 1024 * 1024;

export function jobService(parts: Parts): ServiceImpl<typeof JobService> {
  const { catalog, folders, runner, scheduler } = parts;

  async function findRun(name: string, number: bigint): Promise<JobRun> {
    await findProfile(catalog, name);
    const run = number <= Number.MAX_SAFE_INTEGER && (await catalog.profileRuns.find(name, Number(number)));
    if (!run) throw new ConnectError(`profile ${name} has no run ${number}, or no longer`, Code.NotFound);
    return describeRun(run, folders);
  }

  /** Returns its database. The default profile has none, nor files or runs. */
  async function checkRights(caller: Caller, name: string): Promise<number> {
    const saved = await findProfile(catalog, name);
    if (saved.database !== null) requireProfileRights(caller, definitionOf(saved));
    return saved.database ?? 0;
  }

  return {
    async saveProfile(request, { signal }) {
      await runner.exclusively(request.name, () => saveProfile(parts, request, signal));
      scheduler.changed.notify();
      runner.untidy.notify();
      return { saved: await describeProfile(catalog, await findProfile(catalog, request.name)) };
    },

    async listProfiles({ name }) {
      const rows = name ? [await findProfile(catalog, name)] : await catalog.profiles.list();
      return { profiles: await Promise.all(rows.map((row) => describeProfile(catalog, row))) };
    },

    async resetProfile(request, { signal }) {
      await runner.exclusively(request.name, () => resetProfile(parts, request, signal));
      return { saved: await describeProfile(catalog, await findProfile(catalog, request.name)) };
    },

    async deleteProfile({ name }) {
      await runner.exclusively(name, async () => {
        await findProfile(catalog, name);
        // In this order a crash leaves no files that nothing lists.
        await folders.removeProfile(name);
        await catalog.profiles.remove(name);
      });
      return {};
    },

    async *runProfile({ name, utilityRuns }, { signal, values }) {
      await checkRights(callerOf({ values }), name);
      let imagesRead = 0n;
      const onProgress = (count: number): void => {
        imagesRead = BigInt(count);
      };
      const running = runner.run(name, { scheduled: false, utilityRuns, signal, onProgress });
      while (!(await settlesWithin(progressMs, running)))
        yield { step: { case: "progress", value: { imagesRead } } };
      yield { step: { case: "finished", value: describeRun(await running, folders) } };
    },

    async listRuns({ name, number, limit }, context) {
      const caller = callerOf(context);
      if (!caller.may(Right.OPERATE)) await checkRights(caller, name);
      if (number > 0n) return { runs: [await findRun(name, number)] };
      await findProfile(catalog, name);
      const rows = await catalog.profileRuns.list(name, Math.min(limit || 20, 1000));
      return { runs: rows.map((row) => describeRun(row, folders)) };
    },

    async *readOutput({ name, number, output }, context) {
      const database = await checkRights(callerOf(context), name);
      const { summary, folder } = await findRun(name, number);
      // The profile may have had other files then.
      for (const { file } of summary?.reports ?? []) requireRead(callerOf(context), database, [file]);
      // The path is made of the run's own names, never of the caller's.
      const listed = summary?.outputs.find((each) => each.name === output);
      const missing = new ConnectError(
        `run ${number} of ${name} has no file ${quoteInput(output)}`,
        Code.NotFound,
      );
      if (!listed) throw missing;
      const file = await open(join(folder, listed.name)).catch((error: NodeJS.ErrnoException) => {
        throw error.code === "ENOENT" ? missing : error;
      });
      for await (const data of file.createReadStream({ highWaterMark: partBytes })) yield { data };
    },
  };
}
