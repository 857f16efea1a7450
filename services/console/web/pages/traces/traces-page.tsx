import type { ReactNode } from "react";
import { Link, useLocation } from "wouter";
import { api } from "../../api/clients.ts";
import { useRead } from "../../api/reading.ts";
import { linkTo, numberIn, useParameters } from "../../shell/address.ts";
import { Action } from "../../ui/actions.tsx";
import { Check, Input, Options } from "../../ui/fields.tsx";
import { duration, time } from "../../ui/format.ts";
import { Badge, Page, Panel } from "../../ui/layout.tsx";
import { Loaded } from "../../ui/states.tsx";
import { Table } from "../../ui/table.tsx";

const spans = [
  ["", "Any duration"],
  [10, "A span of 10 ms or more"],
  [100, "A span of 100 ms or more"],
  [1000, "A span of 1 s or more"],
] as const;

export function TracesPage(): ReactNode {
  const [, navigate] = useLocation();
  const [parameters, setParameters] = useParameters();
  const [failed, ms] = [parameters.has("failed"), numberIn(parameters.get("ms"))];
  const read = useRead(
    ["traces", failed, ms],
    (options) =>
      api.traces.listTraces({ limit: 100, failed, spanNanosMin: BigInt(ms) * 1_000_000n }, options),
    { everyMs: 5000 },
  );
  const filters = (
    <>
      <Check
        label="Only failed"
        checked={failed}
        onChange={({ target }) => setParameters({ failed: Number(target.checked) })}
      />
      <select
        aria-label="Duration"
        value={ms || ""}
        onChange={({ target }) => setParameters({ ms: target.value })}
      >
        <Options choices={spans} />
      </select>
    </>
  );
  return (
    <Page
      title="Traces"
      lead={
        <>
          Of sampled calls. A slow call that was not sampled has one in{" "}
          <Link href={linkTo("/review/show", { name: "Latency by Command" })}>its report</Link>.
        </>
      }
      actions={
        <Action
          label="Open by ID"
          submit="Open"
          needs="operate"
          run={(values) => navigate(`/traces/${/[\da-f]{32}/.exec(values.text("id").toLowerCase())}`)}
        >
          <Input
            name="id"
            label="Trace ID or traceparent"
            className="fixed"
            pattern=".*[0-9a-fA-F]{32}.*"
            required
          />
        </Action>
      }
    >
      <Panel title="Recent" actions={filters}>
        <Loaded read={read}>
          {({ traces }) => (
            <Table
              rows={traces}
              keyOf={({ traceId }) => traceId}
              empty="No trace. Every call from the workbench makes one."
              columns={[
                ["Start", ({ startUnixNanos }) => time(startUnixNanos / 1000n)],
                [
                  "Trace",
                  ({ traceId, name, failed: isFailed }) => (
                    <>
                      <Link href={`/traces/${traceId}`}>{name}</Link>{" "}
                      {isFailed && <Badge tone="bad">failed</Badge>}
                    </>
                  ),
                  "text",
                ],
                ["Services", ({ services }) => services.join(" → ")],
                ["Spans", ({ spanCount }) => spanCount, "number"],
                ["Duration", ({ durationNanos }) => duration(Number(durationNanos) / 1000), "number"],
              ]}
            />
          )}
        </Loaded>
      </Panel>
    </Page>
  );
}
