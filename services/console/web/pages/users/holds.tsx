import type { HeldRecord, SessionSummary } from "@inverta/api/nucleus/v1/operator";
import type { ReactNode } from "react";
import { Link } from "wouter";
import { api } from "../../api/clients.ts";
import { useRead } from "../../api/reading.ts";
import { useDatabase } from "../../shell/address.ts";
import { count, counted, duration, time } from "../../ui/format.ts";
import { Badge, Panel } from "../../ui/layout.tsx";
import { Empty, Loaded } from "../../ui/states.tsx";
import { Table } from "../../ui/table.tsx";
import { StopButton, Who } from "./session.tsx";

export function Holds(): ReactNode {
  const database = useDatabase();
  const read = useRead(
    ["holds", database],
    (options) => api.operator(database).listHolds({ all: true, limit: 200 }, options),
    { everyMs: 1000 },
  );
  const { records = [], heldRecords = 0 } = read.data ?? {};
  const contested = records.filter(({ waiterCount }) => waiterCount > 0);
  return (
    <>
      <Panel title="Who blocks whom">
        <Loaded read={read}>
          {() =>
            contested.length === 0 ? (
              <Empty>Nobody waits for a record.</Empty>
            ) : (
              <ol className="entries">
                {contested.map((record) => (
                  <Contest key={`${record.file}/${record.isn}`} record={record} />
                ))}
              </ol>
            )
          }
        </Loaded>
      </Panel>
      {read.isSuccess && (
        <Panel
          title="Hold queue"
          note={`${records.length < heldRecords ? `the first ${records.length} of ` : ""}${counted(heldRecords, "record")}`}
        >
          <Table
            rows={records}
            empty="No record is in hold."
            columns={[
              ["Record", (record) => <RecordLink record={record} />],
              ["Hold", ({ exclusive }) => (exclusive ? "exclusive" : "shared")],
              [
                "Held by",
                ({ holders, holderCount }) => (
                  <>
                    <Who user={holders[0]} />
                    {holderCount > 1 && ` and ${holderCount - 1} more`}
                  </>
                ),
              ],
              ["Transaction age", ({ holders }) => duration(holders[0]?.transactionMicros ?? 0), "number"],
              ["Waiting", ({ waiterCount }) => count(waiterCount), "number"],
            ]}
          />
        </Panel>
      )}
    </>
  );
}

function RecordLink({ record }: { record: { file: number; isn: number; fileName?: string } }): ReactNode {
  return (
    <Link href={`/records/${record.file}/${record.isn}`}>
      {record.fileName ?? `File ${record.file}`}, ISN {record.isn}
    </Link>
  );
}

function Contest({ record }: { record: HeldRecord }): ReactNode {
  const isAmong = (users: SessionSummary[], { session }: SessionSummary): boolean =>
    users.some((user) => user.session === session);
  const beyond = record.rootBlockers.filter((user) => !isAmong(record.holders, user));
  return (
    <li>
      <h3>
        <RecordLink record={record} />
      </h3>
      <div className="blocking">
        <div>
          <p className="eyebrow">Held by</p>
          {record.holders.map((user) => (
            <Party key={user.session} user={user} isRoot={isAmong(record.rootBlockers, user)} />
          ))}
          {beyond.length > 0 && <p className="eyebrow">Who in turn waits for</p>}
          {beyond.map((user) => (
            <Party key={user.session} user={user} isRoot />
          ))}
        </div>
        <div>
          <p className="eyebrow">{count(record.waiterCount)} waiting</p>
          {record.waiters.map((user) => (
            <Party key={user.session} user={user} isRoot={false} />
          ))}
        </div>
      </div>
    </li>
  );
}

function Party({ user, isRoot }: { user: SessionSummary; isRoot: boolean }): ReactNode {
  const { wait, running, command, idleMicros, traceId } = user;
  const doing = wait
    ? `${command} waits ${duration(wait.micros)}`
    : running
      ? `runs ${command}`
      : `idle ${duration(idleMicros)}`;
  return (
    <div className="entry-head">
      <Who user={user} />
      <Badge tone={isRoot ? "bad" : "warn"}>{isRoot ? `blocks, ${doing}` : doing}</Badge>
      {traceId && <Link href={`/traces/${traceId}`}>Trace</Link>}
      {isRoot && <StopButton user={user} />}
    </div>
  );
}

export function HoldEvents(): ReactNode {
  const database = useDatabase();
  const read = useRead(
    ["hold events", database],
    (options) => api.operator(database).listHoldEvents({}, options),
    { everyMs: 3000 },
  );
  return (
    <Panel title="Event log" note="calls that got response 145">
      <Loaded read={read}>
        {({ events }) => (
          <Table
            rows={events.toReversed()}
            empty="No call has been refused a hold."
            columns={[
              ["Time", (event) => time(event.time)],
              ["Record", (event) => <RecordLink record={event} />],
              ["Subcode", ({ subcode }) => subcode],
              ["Refused", ({ affected }) => <Who user={affected} />],
              ["Held by", ({ causing }) => <Who user={causing} />],
            ]}
          />
        )}
      </Loaded>
    </Panel>
  );
}
