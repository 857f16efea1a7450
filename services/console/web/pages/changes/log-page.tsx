import type { Segment } from "@inverta/api/plog/v1/plog";
import type { ReactNode } from "react";
import { api } from "../../api/clients.ts";
import { lastOf, useRead } from "../../api/reading.ts";
import { useDatabase } from "../../shell/address.ts";
import { Command } from "../../ui/actions.tsx";
import { bytes, capital, count, duration, time } from "../../ui/format.ts";
import { Badge, Callouts, Facts, Page, Panel, Tabs } from "../../ui/layout.tsx";
import { Loaded } from "../../ui/states.tsx";
import { Table } from "../../ui/table.tsx";

const ROWS_SHOWN = 200;
const SEGMENTS_PER_ANSWER = 1000;

export function LogPage(): ReactNode {
  const database = useDatabase();
  const read = useRead(["log", database], (options) => api.log.getLogStatus({ database }, options), {
    everyMs: 2000,
  });
  const switchLog = async (): Promise<string> =>
    `the archive reaches position ${count((await api.log.switchLog({ database })).archivedPosition)}`;
  return (
    <Page title="Protection log" actions={<Command label="Switch log" needs="operate" run={switchLog} />}>
      <Panel>
        <Loaded read={read}>
          {(status) => (
            <>
              <Callouts tone="bad" lines={[status.problem]} />
              <Facts
                facts={{
                  "Written to": count(status.endPosition),
                  "Flushed to": count(status.flushedPosition),
                  "Archived to": count(status.archivedPosition),
                  "Oldest entry": count(status.oldestPosition),
                  History: <code>{status.history}</code>,
                }}
              />
            </>
          )}
        </Loaded>
      </Panel>
      {!read.error && (
        <Tabs
          tabs={{
            segments: ["Segments", <Segments key="segments" />],
            checkpoints: ["Checkpoints", <Checkpoints key="checkpoints" />],
            readers: ["Readers", <Readers key="readers" />],
          }}
        />
      )}
    </Page>
  );
}

function latestNote(rows: readonly unknown[] | undefined): string {
  return rows?.length === ROWS_SHOWN ? `the latest ${ROWS_SHOWN}` : "the latest first";
}

function Segments(): ReactNode {
  const database = useDatabase();
  const read = useRead(
    ["segments", database],
    async (options) => {
      let kept: Segment[] = [];
      for (;;) {
        const { segments } = await api.log.listSegments(
          { database, afterPosition: kept.at(-1)?.lastPosition },
          options,
        );
        kept = [...kept, ...segments].slice(-ROWS_SHOWN);
        if (segments.length < SEGMENTS_PER_ANSWER) return kept.reverse();
      }
    },
    { everyMs: 30_000 },
  );
  return (
    <Panel title="Archived segments" note={latestNote(read.data)}>
      <Loaded read={read}>
        {(segments) => (
          <Table
            rows={segments}
            empty="Nothing is archived yet."
            columns={[
              ["First commit", ({ firstTime }) => time(firstTime)],
              ["Last commit", ({ lastTime }) => time(lastTime)],
              ["From position", ({ firstPosition }) => count(firstPosition), "number"],
              ["To position", ({ lastPosition }) => count(lastPosition), "number"],
              ["Size", ({ storedBytes, chunkBytes }) => bytes(storedBytes + chunkBytes), "number"],
              ["SHA-256", ({ checksum }) => <span title={checksum}>{checksum.slice(0, 16)}…</span>, "code"],
            ]}
          />
        )}
      </Loaded>
    </Panel>
  );
}

function Checkpoints(): ReactNode {
  const database = useDatabase();
  const read = useRead(
    ["checkpoints", database],
    (options) => lastOf(api.log.listCheckpoints({ database }, options), ROWS_SHOWN),
    { everyMs: 30_000 },
  );
  return (
    <Panel title="Checkpoints" note={latestNote(read.data)}>
      <Loaded read={read}>
        {(items) => (
          <Table
            rows={items.toReversed()}
            empty="No checkpoints."
            columns={[
              ["Time", ({ timeMicros }) => time(timeMicros)],
              ["Position", ({ position }) => count(position), "number"],
              ["Name", ({ checkpoint }) => checkpoint, "code"],
              ["File", ({ file }) => file || ""],
              ["What", ({ detail }) => capital(detail), "text"],
              ["By", ({ userId }) => userId],
            ]}
          />
        )}
      </Loaded>
    </Panel>
  );
}

function Readers(): ReactNode {
  const database = useDatabase();
  const read = useRead(["retention", database], (options) => api.log.getRetention({ database }, options), {
    everyMs: 5000,
  });
  return (
    <Panel title="Readers" note="for whom the log is kept">
      <Loaded read={read}>
        {({ readers, problem }) => (
          <>
            <Callouts tone="bad" lines={[problem]} />
            <Table
              rows={readers}
              empty="Nobody follows the log."
              columns={[
                [
                  "Reader",
                  ({ kind, name }) => (
                    <>
                      <span className="muted">{kind}</span> {name}
                    </>
                  ),
                ],
                [
                  "State",
                  ({ givenUp, holdsBack }) =>
                    givenUp ? (
                      <>
                        <Badge tone="bad">given up</Badge> {givenUp}
                      </>
                    ) : (
                      holdsBack && <Badge tone="warn">holds retention back</Badge>
                    ),
                  "text",
                ],
                ["Position", ({ position }) => count(position), "number"],
                ["Entries behind", ({ lagEntries }) => count(lagEntries), "number"],
                [
                  "Time behind",
                  ({ lagSeconds }) => (lagSeconds ? duration(lagSeconds * 1_000_000n) : ""),
                  "number",
                ],
              ]}
            />
          </>
        )}
      </Loaded>
    </Panel>
  );
}
