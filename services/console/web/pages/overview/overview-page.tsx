import type { ReactNode } from "react";
import { useDatabase } from "../../shell/address.ts";
import { bytes, duration, rounded } from "../../ui/format.ts";
import { Badge, Page, Panel } from "../../ui/layout.tsx";
import { Empty, Loaded } from "../../ui/states.tsx";
import { Table } from "../../ui/table.tsx";
import { TimeChart } from "../../ui/time-chart.tsx";
import { Pipeline } from "./pipeline.tsx";
import { stateOf, stationsOf } from "./stations.ts";
import { latency, rate, type Timeline, total, useTimelines } from "./timeline.ts";

const commandClasses = {
  Read: /^L/,
  Find: /^S/,
  Modify: /^([AN]|E\d)/,
  Transaction: /^(ET|BT|OP|CL)/,
  Other: /^(?![LSAN]|E[\dT]|BT|OP|CL)/,
};
const shares = { Median: 0.5, "95%": 0.95, "99%": 0.99 };

export function OverviewPage(): ReactNode {
  const database = useDatabase();
  const read = useTimelines();
  return (
    <Page title="Overview" lead={`Database ${database}, every two seconds while this page is open.`}>
      <Panel title="Pipeline" padded>
        <Loaded read={read}>
          {(timelines) =>
            timelines.has(`nucleus ${database}`) ? (
              <Pipeline stations={stationsOf(timelines, database)} />
            ) : (
              <Empty>There is no database {database}.</Empty>
            )
          }
        </Loaded>
      </Panel>
      {read.data && !read.error && (
        <>
          <Charts timeline={read.data.get(`nucleus ${database}`)} />
          <Services timelines={read.data} />
        </>
      )}
    </Page>
  );
}

function Charts({ timeline }: { timeline: Timeline | undefined }): ReactNode {
  if (!timeline) return null;
  const times = timeline.map(({ timeMs }) => timeMs / 1000);
  const commands = Object.entries(commandClasses).map(([name, codes]) => [
    name,
    times.map((_, place) =>
      rate(timeline, "inverta_commands_total", ({ command = "" }) => codes.test(command), place),
    ),
  ]);
  const latencies = Object.entries(shares).map(([name, share]) => [
    name,
    times.map((_, place) => latency(timeline, share, place)),
  ]);
  return (
    <div className="columns even">
      <Panel title="Commands" note="a second">
        <TimeChart times={times} series={Object.fromEntries(commands)} format={rounded} />
      </Panel>
      <Panel title="Latency" note="in the nucleus, waits included">
        <TimeChart times={times} series={Object.fromEntries(latencies)} format={duration} />
      </Panel>
    </div>
  );
}

function Services({ timelines }: { timelines: ReadonlyMap<string, Timeline> }): ReactNode {
  const rows = [...timelines].map(([name, timeline]) => {
    const last = timeline.at(-1);
    const started = total(last, "process_start_time_seconds");
    const busy = rate(timeline, "process_cpu_seconds_total");
    return {
      name,
      state: stateOf(timeline),
      uptime: last && started ? duration(last.timeMs * 1000 - started * 1e6) : "",
      processor: busy === null ? "" : `${(100 * busy).toFixed(1)}%`,
      memory: started ? bytes(total(last, "process_resident_memory_bytes")) : "",
    };
  });
  return (
    <Panel title="Services">
      <Table
        rows={rows}
        empty="No services."
        columns={[
          ["Service", ({ name }) => name],
          ["State", ({ state: [text, tone] }) => <Badge tone={tone}>{text}</Badge>],
          ["Up for", ({ uptime }) => uptime, "number"],
          ["Processor", ({ processor }) => processor, "number"],
          ["Memory", ({ memory }) => memory, "number"],
        ]}
      />
    </Panel>
  );
}
