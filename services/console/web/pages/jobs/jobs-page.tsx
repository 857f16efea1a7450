import type { ReactNode } from "react";
import { Link } from "wouter";
import { api } from "../../api/clients.ts";
import { useRead } from "../../api/reading.ts";
import { capital, time } from "../../ui/format.ts";
import { Page, Panel, Tabs } from "../../ui/layout.tsx";
import { Loaded } from "../../ui/states.tsx";
import { Table } from "../../ui/table.tsx";
import { isActive, JobBadge, Progress } from "./job-state.tsx";
import { Saves } from "./saves.tsx";
import { Load, Save, Unload, Verify } from "./start-job.tsx";

export function JobsPage(): ReactNode {
  const actions = (
    <>
      <Load />
      <Unload />
      <Save />
      <Link href="/jobs?tab=saves" className="button">
        Restore
      </Link>
      <Verify />
    </>
  );
  return (
    <Page title="Jobs" actions={actions}>
      <Tabs tabs={{ jobs: ["Runs", <Jobs key="jobs" />], saves: ["Saves", <Saves key="saves" />] }} />
    </Page>
  );
}

/** Of all databases, since a restore's is not there until it ends. */
function Jobs(): ReactNode {
  const read = useRead(["jobs"], (options) => api.jobs.listJobs({ limit: 100 }, options), { everyMs: 1000 });
  return (
    <Panel>
      <Loaded read={read}>
        {({ jobs }) => (
          <Table
            rows={jobs}
            keyOf={({ id }) => id}
            empty="No utility has run yet."
            columns={[
              [
                "Job",
                ({ id, kind }) => (
                  <Link href={`/jobs/${id}`}>
                    {capital(kind)} {String(id)}
                  </Link>
                ),
              ],
              ["Database", ({ database }) => database],
              ["Files", ({ files }) => files.join(", ") || "all"],
              ["By", ({ user }) => user],
              ["Started", ({ startTime }) => time(startTime)],
              ["State", (job) => <JobBadge job={job} />],
              [
                "Progress",
                (job) =>
                  isActive(job) && job.progress ? (
                    <Progress {...job.progress} />
                  ) : (
                    <span className="cut" title={job.problem}>
                      {job.problem}
                    </span>
                  ),
                "text",
              ],
            ]}
          />
        )}
      </Loaded>
    </Panel>
  );
}
