import { create, fromJson, type JsonValue } from "@bufbuild/protobuf";
import { timestampFromDate } from "@bufbuild/protobuf/wkt";
import { type JobRun, JobRunSchema, RunState } from "@inverta/api/postprocess/v1/job";
import { RunSummarySchema } from "@inverta/api/postprocess/v1/postprocess";
import type { ProfileRun } from "@inverta/catalog";
import type { RunFolders } from "./run-folders.ts";

export function describeRun(run: ProfileRun, folders: RunFolders): JobRun {
  // Until it is settled, a finished run's folder may not be there.
  const isFinished = run.state === "finished" && run.settled;
  return create(JobRunSchema, {
    profile: run.profile,
    number: BigInt(run.number),
    state: isFinished ? RunState.FINISHED : run.state === "failed" ? RunState.FAILED : RunState.RUNNING,
    scheduled: run.scheduled,
    startTime: timestampFromDate(run.startedAt),
    endTime: run.endedAt ? timestampFromDate(run.endedAt) : undefined,
    problem: run.problem ?? "",
    summary: isFinished ? fromJson(RunSummarySchema, run.summary as JsonValue) : undefined,
    folder: isFinished ? folders.folderOf(run) : "",
  });
}
