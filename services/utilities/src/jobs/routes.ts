import { create } from "@bufbuild/protobuf";
import { timestampFromDate } from "@bufbuild/protobuf/wkt";
import { Code, ConnectError } from "@connectrpc/connect";
import {
  JobAction,
  type UtilityJob as JobMessage,
  JobState,
  UtilityJobSchema,
  UtilityJobService,
} from "@inverta/api/utilities/v1/job";
import type { UtilityJob } from "@inverta/catalog";
import { InputError } from "@inverta/encoding";
import { callerOf, type Routes, settlesWithin } from "@inverta/service";
import type { Parts } from "../parts.ts";
import type { Job } from "./job.ts";

const listedMax = 1000;
const watchIntervalMs = 250;
const cancelWaitMs = 30_000;

const states = {
  running: JobState.RUNNING,
  finished: JobState.FINISHED,
  failed: JobState.FAILED,
  cancelled: JobState.CANCELLED,
  interrupted: JobState.INTERRUPTED,
};

function toMessage(row: UtilityJob, live: Job | undefined): JobMessage {
  const { id, kind, database, files, user, conditionCode, problem } = row;
  const { step, done = 0, total = 0 } = live?.progress ?? {};
  return create(UtilityJobSchema, {
    ...{ id: BigInt(id), kind, database, files, user, conditionCode, problem },
    state: live?.suspended ? JobState.SUSPENDED : states[row.state],
    startTime: timestampFromDate(row.startedAt),
    endTime: row.endedAt ? timestampFromDate(row.endedAt) : undefined,
    progress: live && { step, done: BigInt(done), total: BigInt(total) },
  });
}

export function jobRoutes({ catalog, jobs }: Parts): Routes {
  async function find(id: bigint): Promise<UtilityJob> {
    const row = id <= Number.MAX_SAFE_INTEGER ? await catalog.utilityJobs.find(Number(id)) : undefined;
    if (!row) throw new ConnectError(`there is no job ${id}`, Code.NotFound);
    return row;
  }

  async function withReport(id: bigint): Promise<JobMessage> {
    const live = jobs.running(Number(id));
    const row = live?.row ?? (await find(id));
    const report = live?.report ?? JSON.parse(row.report);
    return { ...toMessage(row, live), report, result: live?.result ?? JSON.parse(row.result) };
  }

  return (router) =>
    router.service(UtilityJobService, {
      async listJobs({ database, active, limit }) {
        if (limit > listedMax) throw new InputError(`the limit may be ${listedMax} at most`);
        const rows = await catalog.utilityJobs.list(database, active, limit || 50);
        return { jobs: rows.map((row) => toMessage(row, jobs.running(row.id))) };
      },

      getJob: async ({ id }) => ({ job: await withReport(id) }),

      async *watchJob({ id }) {
        const live = jobs.running(Number(id));
        if (live) {
          do yield { job: toMessage(live.row, live) };
          while (!(await settlesWithin(watchIntervalMs, live.ended.promise)));
        }
        const job = await withReport(id);
        if (job.state === JobState.RUNNING)
          throw new ConnectError(`the end of job ${id} is not on record yet; ask again`, Code.Unavailable);
        yield { job };
      },

      async steerJob({ id, action }, context) {
        const live = jobs.running(Number(id));
        if (!live) throw new ConnectError(`job ${(await find(id)).id} has ended`, Code.FailedPrecondition);
        if (action === JobAction.CANCEL) {
          live.cancel(
            new ConnectError(`job ${id} was cancelled by ${callerOf(context).name}`, Code.Canceled),
          );
          await settlesWithin(cancelWaitMs, live.ended.promise);
        } else if (action === JobAction.SUSPEND || action === JobAction.RESUME) {
          live.setSuspended(action === JobAction.SUSPEND);
        } else throw new InputError("say whether to cancel, suspend or resume the job");
        return { job: toMessage(await find(id), jobs.running(live.id)) };
      },
    });
}
