import type { ReactNode } from "react";
import { Link } from "wouter";
import { useFiles } from "../../api/files.ts";
import { Page, Panel, Tabs } from "../../ui/layout.tsx";
import { Loaded } from "../../ui/states.tsx";
import { Table } from "../../ui/table.tsx";
import { LockBadge, LockButton } from "../files/file-lock.tsx";
import { HoldEvents, Holds } from "./holds.tsx";
import { Queue } from "./queues.tsx";
import { Statistics } from "./statistics.tsx";

export function UsersPage(): ReactNode {
  return (
    <Page
      title="Users and holds"
      actions={
        <Link href="/parameters" className="button">
          Parameters
        </Link>
      }
    >
      <Tabs
        tabs={{
          holds: ["Holds", <Holds key="holds" />],
          users: ["Users", <Queue key="users" running={false} />],
          commands: ["Commands", <Queue key="commands" running />],
          events: ["Event log", <HoldEvents key="events" />],
          locks: ["File locks", <Locks key="locks" />],
          statistics: ["Statistics", <Statistics key="statistics" />],
        }}
      />
    </Page>
  );
}

function Locks(): ReactNode {
  return (
    <Panel>
      <Loaded read={useFiles()}>
        {({ files }) => (
          <Table
            rows={files.flatMap(({ definition }) => definition ?? [])}
            keyOf={({ file }) => file}
            empty="This database has no files."
            columns={[
              [
                "File",
                ({ file, name }) => (
                  <Link href={`/files/${file}`}>
                    {file} {name}
                  </Link>
                ),
              ],
              ["Lock", ({ file }) => <LockBadge file={file} />, "text"],
              ["Actions", ({ file, name }) => <LockButton file={file} name={name} />, "actions"],
            ]}
          />
        )}
      </Loaded>
    </Panel>
  );
}
