import type { User } from "@inverta/api/nucleus/v1/operator";
import type { ReactNode } from "react";
import { api } from "../../api/clients.ts";
import { useRead } from "../../api/reading.ts";
import { useDatabase, useParameters } from "../../shell/address.ts";
import { Input, Row, WholeNumber } from "../../ui/fields.tsx";
import { Form, type Values } from "../../ui/form.tsx";
import { count, counted, duration } from "../../ui/format.ts";
import { Badge, Panel } from "../../ui/layout.tsx";
import { Loaded } from "../../ui/states.tsx";
import { type Column, Table } from "../../ui/table.tsx";
import { StopButton, Who } from "./session.tsx";

const USERS_SHOWN = 200;

const userColumns: Column<User>[] = [
  ["Token", ({ token }) => token],
  ["Type", ({ type }) => type],
  [
    "Files",
    ({ files }) =>
      Object.entries(files)
        .map(([file, use]) => `${file} ${use}`)
        .join(", "),
    "text",
  ],
  ["Holds", ({ heldRecords }) => count(heldRecords), "number"],
  ["Command IDs", ({ commandIds }) => count(commandIds), "number"],
  ["Calls", ({ calls }) => count(calls), "number"],
  [
    "Idle",
    ({ summary }) => (summary?.running ? `runs ${summary.command}` : duration(summary?.idleMicros ?? 0)),
    "number",
  ],
];

const commandColumns: Column<User>[] = [
  ["Command", ({ summary }) => summary?.command, "code"],
  ["File", ({ file }) => file || ""],
  [
    "State",
    ({ summary, suspended }) =>
      summary?.wait || suspended ? (
        <Badge tone="warn">{suspended ? "suspended" : `waits for ISN ${summary?.wait?.isn}`}</Badge>
      ) : (
        <Badge tone="good">running</Badge>
      ),
  ],
  ["For", ({ runningMicros }) => duration(runningMicros), "number"],
];

/** The user queue, or with `running` the command queue. */
export function Queue({ running }: { running: boolean }): ReactNode {
  const database = useDatabase();
  const [parameters, setParameters] = useParameters();
  const [userId, job, file] = ["userId", "job", "file"].map((name) => parameters.get(name) ?? "");
  const selection = { running, userId, job, file: Number(file) || 0 };
  const read = useRead(
    ["users", database, selection],
    (options) => api.operator(database).listUsers({ selection, limit: USERS_SHOWN }, options),
    { everyMs: 2000 },
  );
  const matching = read.data?.matchingUsers ?? 0;
  const filter = (values: Values): void =>
    setParameters({ userId: values.text("userId"), job: values.text("job"), file: values.text("file") });
  return (
    <>
      <Panel padded>
        <Form submit="Filter" onSubmit={filter} isInline>
          <Row>
            <Input name="userId" label="User ID" defaultValue={userId} />
            <Input name="job" label="Job" defaultValue={job} />
            <WholeNumber name="file" label="File" defaultValue={file} />
          </Row>
        </Form>
      </Panel>
      <Panel
        title={running ? "Command queue" : "User queue"}
        note={
          read.isSuccess &&
          `${matching > USERS_SHOWN ? `the first ${USERS_SHOWN} of ` : ""}${counted(matching, "session")}`
        }
      >
        <Loaded read={read}>
          {({ users }) => (
            <Table
              rows={users}
              keyOf={({ summary }) => summary?.session ?? 0}
              empty={running ? "No call is running at this moment." : "No session."}
              columns={[
                ["User", ({ summary }) => <Who user={summary} />],
                ...(running ? commandColumns : userColumns),
                ["Actions", ({ summary }) => summary && <StopButton user={summary} />, "actions"],
              ]}
            />
          )}
        </Loaded>
      </Panel>
    </>
  );
}
