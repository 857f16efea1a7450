import {
  type JobRun,
  ReadOutputRequestSchema,
  RunState,
  type SavedProfile,
} from "@inverta/api/postprocess/v1/job";
import { UtilityRuns } from "@inverta/api/postprocess/v1/profile";
import { Download } from "lucide-react";
import type { ReactNode } from "react";
import { Link } from "wouter";
import { api } from "../../api/clients.ts";
import { useRead } from "../../api/reading.ts";
import { useMay } from "../../api/rights.ts";
import { download } from "../../api/transfers.ts";
import { linkTo, useDatabase, useParameters } from "../../shell/address.ts";
import { Action } from "../../ui/actions.tsx";
import { Check } from "../../ui/fields.tsx";
import type { Values } from "../../ui/form.tsx";
import { bytes, count, counted, time, word } from "../../ui/format.ts";
import { Badge, Callouts, Page, Panel, type Tone } from "../../ui/layout.tsx";
import { Empty, Loaded } from "../../ui/states.tsx";
import { Table } from "../../ui/table.tsx";
import { formats, modes, textOf } from "./choices.ts";

const tones: Partial<Record<RunState, Tone>> = {
  [RunState.RUNNING]: "info",
  [RunState.FINISHED]: "good",
  [RunState.FAILED]: "bad",
};

export function ProfilesPage(): ReactNode {
  const database = useDatabase();
  const [parameters] = useParameters();
  const read = useRead(["profiles"], (options) => api.profiles.listProfiles({}, options), { everyMs: 5000 });
  const profiles =
    read.data?.profiles.filter(
      ({ name, profile }) => name !== "default" && (profile?.database || 1) === database,
    ) ?? [];
  const chosen = parameters.get("name") ?? profiles[0]?.name;
  return (
    <Page
      title="Post-processing"
      lead="A profile turns logged changes into flat files. Each run goes on where the last one ended."
      actions={
        <Link href="/profiles/edit" className={useMay("administer") ? "button primary" : "button"}>
          Build a profile
        </Link>
      }
    >
      <Panel>
        <Loaded read={read}>
          {() => (
            <Table
              rows={profiles}
              keyOf={({ name }) => name}
              empty="No profile yet."
              columns={[
                ["Profile", ({ name }) => <Link href={linkTo("/profiles", { name })}>{name}</Link>],
                ["Files", ({ profile }) => profile?.files.map(({ file }) => file).join(", ")],
                ["Mode", ({ profile }) => textOf(modes, profile?.mode)],
                ["Format", ({ profile }) => textOf(formats, profile?.format)],
                ["Position", ({ position }) => count(position), "number"],
                [
                  "Next run",
                  ({ nextRunTime, problem }) => (
                    <>
                      {time(nextRunTime) || "on demand"} {problem && <Badge tone="bad">failing</Badge>}
                    </>
                  ),
                ],
                ["Actions", (saved) => <Buttons saved={saved} />, "actions"],
              ]}
            />
          )}
        </Loaded>
      </Panel>
      {chosen && <Runs name={chosen} />}
    </Page>
  );
}

function Buttons({ saved: { name } }: { saved: SavedProfile }): ReactNode {
  const [, setParameters] = useParameters();
  const run = async (values: Values): Promise<string> => {
    setParameters({ name });
    await Array.fromAsync(
      api.profiles.runProfile({ name, utilityRuns: values.flag("goOn") ? UtilityRuns.REPORT : undefined }),
      () => 0,
    );
    return `profile ${name} has run`;
  };
  const remove = async (): Promise<string> => {
    await api.profiles.deleteProfile({ name });
    setParameters({ name: undefined });
    return `profile ${name} is deleted`;
  };
  return (
    <>
      <Action
        label="Run"
        title={`Run profile ${name}`}
        lead="The run takes all changes since the last one, and moves the profile's position. Closing the browser's tab cancels it."
        needs="read"
        run={run}
      >
        <Check name="goOn" label="Go on past a load, refresh or delete of a file, which no row can show" />
      </Action>
      <Link href={linkTo("/profiles/edit", { name })} className="button">
        Edit
      </Link>
      <Action
        label="Delete"
        title={`Delete profile ${name}`}
        lead="Its runs and their files go too."
        needs="administer"
        confirm={name}
        run={remove}
      />
    </>
  );
}

function Runs({ name }: { name: string }): ReactNode {
  const read = useRead(["runs", name], (options) => api.profiles.listRuns({ name }, options), {
    everyMs: 2000,
  });
  return (
    <Panel title={`Runs of ${name}`}>
      <Loaded read={read}>
        {({ runs }) =>
          runs.length === 0 ? (
            <Empty>It has not run yet.</Empty>
          ) : (
            <ol className="entries">
              {runs.map((run) => (
                <Run key={run.number} run={run} />
              ))}
            </ol>
          )
        }
      </Loaded>
    </Panel>
  );
}

function Run({
  run: { profile: name, number, state, startTime, problem, summary },
}: {
  run: JobRun;
}): ReactNode {
  const rows = summary?.reports
    .flatMap(({ rowsWritten }) => Object.values(rowsWritten))
    .reduce((sum, each) => sum + each, 0n);
  return (
    <li>
      <div className="entry-head">
        <strong>Run {count(number)}</strong>
        <Badge tone={tones[state]}>{word(RunState, state)}</Badge>
        {time(startTime)}
        {summary && (
          <span className="muted">
            {counted(rows ?? 0, "row")}, up to position {count(summary.untilPosition)}
          </span>
        )}
      </div>
      <Callouts tone="bad" lines={[problem]} />
      <Callouts tone="warn" lines={summary?.warnings ?? []} />
      {summary && (
        <div className="actions">
          {summary.outputs.map(({ name: output, bytes: size }) => (
            <button
              key={output}
              type="button"
              onClick={() => download("output", output, ReadOutputRequestSchema, { name, number, output })}
            >
              <Download size={13} aria-hidden /> {output} <span className="muted">{bytes(size)}</span>
            </button>
          ))}
        </div>
      )}
    </li>
  );
}
