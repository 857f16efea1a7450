import { timestampMs } from "@bufbuild/protobuf/wkt";
import { Code, ConnectError } from "@connectrpc/connect";
import { JobAction, JobState, type UtilityJob } from "@inverta/api/utilities/v1/job";
import type { ReactNode } from "react";
import { api } from "../../api/clients.ts";
import { useRead } from "../../api/reading.ts";
import { Action, Command } from "../../ui/actions.tsx";
import { capital, duration, time } from "../../ui/format.ts";
import { Callouts, Facts, Listing, Page, Panel } from "../../ui/layout.tsx";
import { Empty, Loaded } from "../../ui/states.tsx";
import { type JsonRecord, Value } from "../records/record-values.tsx";
import { isActive, JobBadge, Progress } from "./job-state.tsx";

export function JobPage({ id }: { id: bigint }): ReactNode {
  const read = useRead(
    ["job", String(id)],
    (options) =>
      api.jobs.getJob({ id }, options).then(
        ({ job }) => ({ job, hasReport: true }),
        // A report may quote values, so an operator gets the job from the list, without it.
        async (error: unknown) => {
          if (ConnectError.from(error).code !== Code.PermissionDenied) throw error;
          return {
            job: (await api.jobs.listJobs({ limit: 1000 }, options)).jobs.find((job) => job.id === id),
            hasReport: false,
          };
        },
      ),
    { everyMs: 1000 },
  );
  const current = read.data?.job;
  return (
    <Page
      title={`${capital(current?.kind ?? "job")} ${id}`}
      parent={["Jobs", "/jobs"]}
      actions={current && isActive(current) && <Steering job={current} />}
    >
      <Loaded read={read}>
        {({ job, hasReport }) =>
          job ? <Job job={job} hasReport={hasReport} /> : <Empty>There is no such job.</Empty>
        }
      </Loaded>
    </Page>
  );
}

function Steering({ job: { id, kind, state } }: { job: UtilityJob }): ReactNode {
  const steer = (action: JobAction) => (): Promise<unknown> => api.jobs.steerJob({ id, action });
  const isSuspended = state === JobState.SUSPENDED;
  return (
    <>
      <Command
        label={isSuspended ? "Resume" : "Suspend"}
        needs="operate"
        run={steer(isSuspended ? JobAction.RESUME : JobAction.SUSPEND)}
      />
      <Action
        label="Cancel job"
        lead="What it has done so far is undone."
        needs="operate"
        confirm={kind}
        run={steer(JobAction.CANCEL)}
      />
    </>
  );
}

function Job({ job, hasReport }: { job: UtilityJob; hasReport: boolean }): ReactNode {
  const { startTime, endTime, progress, report, result = {} } = job;
  return (
    <>
      <Callouts tone="bad" lines={[job.problem]} />
      <Panel>
        <Facts
          facts={{
            State: <JobBadge job={job} />,
            Database: job.database,
            Files: job.files.join(", ") || "all",
            By: job.user,
            Started: time(startTime),
            Took: startTime && endTime && duration(1000 * (timestampMs(endTime) - timestampMs(startTime))),
            "Condition code": endTime && job.conditionCode,
            Progress: isActive(job) && progress && <Progress {...progress} />,
          }}
        />
      </Panel>
      <Panel title="Report">
        {report.length > 0 ? (
          <Listing label="Report text">{report.join("\n")}</Listing>
        ) : (
          <Empty>
            {hasReport ? "The job has nothing to say." : "Reading a report takes the right to administer."}
          </Empty>
        )}
      </Panel>
      {Object.keys(result).length > 0 && (
        <Panel title="Figures" padded>
          <Value value={result as JsonRecord} />
        </Panel>
      )}
    </>
  );
}
