import { commandName } from "@inverta/call/command-name";
import type { ReactNode } from "react";
import { api } from "../../api/clients.ts";
import { useRead } from "../../api/reading.ts";
import { useDatabase } from "../../shell/address.ts";
import { count, duration, spaced, time } from "../../ui/format.ts";
import { Panel } from "../../ui/layout.tsx";
import { Meter } from "../../ui/meter.tsx";
import { Loaded } from "../../ui/states.tsx";
import { Table } from "../../ui/table.tsx";

export function Statistics(): ReactNode {
  const database = useDatabase();
  const read = useRead(
    ["statistics", database],
    (options) => api.operator(database).getStatistics({}, options),
    { everyMs: 2000 },
  );
  return (
    <Loaded read={read}>
      {({ commands, pools, startTime, resetTime }) => (
        <div className="columns">
          <Panel title="Commands" note={`since ${time(resetTime ?? startTime)}`}>
            <Table
              rows={Object.entries(commands).sort(([, a], [, b]) => Number(b.calls - a.calls))}
              empty="No calls yet."
              columns={[
                [
                  "Command",
                  ([code]) => (
                    <>
                      <strong>{code}</strong> <span className="muted">{commandName(code)}</span>
                    </>
                  ),
                ],
                ["Calls", ([, { calls }]) => count(calls), "number"],
                [
                  "Mean time",
                  ([, { calls, micros }]) => duration(Number(micros) / Number(calls || 1n)),
                  "number",
                ],
              ]}
            />
          </Panel>
          <Panel title="High-water marks">
            <Table
              rows={pools}
              empty="No pools."
              columns={[
                ["Pool", ({ name }) => spaced(name)],
                ["Used", ({ used }) => count(used), "number"],
                ["Peak", ({ peak }) => count(peak), "number"],
                ["Size", ({ size }) => count(size), "number"],
                ["Peak's share", ({ peak, size }) => <Meter share={Number(peak) / Number(size)} />],
              ]}
            />
          </Panel>
        </div>
      )}
    </Loaded>
  );
}
