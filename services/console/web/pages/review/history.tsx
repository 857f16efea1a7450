import { type Timestamp, timestampFromMs, timestampMs } from "@bufbuild/protobuf/wkt";
import { Code, ConnectError } from "@connectrpc/connect";
import type { ReactNode } from "react";
import { api } from "../../api/clients.ts";
import { useRead } from "../../api/reading.ts";
import { useDatabase, useParameters } from "../../shell/address.ts";
import { Input, Row } from "../../ui/fields.tsx";
import { Form } from "../../ui/form.tsx";
import { counted, rounded, time } from "../../ui/format.ts";
import { Callouts, Panel } from "../../ui/layout.tsx";
import { Empty, Loaded } from "../../ui/states.tsx";
import { TimeChart } from "../../ui/time-chart.tsx";
import { ReportView, ROWS_SHOWN } from "./report-view.tsx";

function timestampOf(text: string): Timestamp | undefined {
  return Number.isNaN(Date.parse(text)) ? undefined : timestampFromMs(Date.parse(text));
}

export function History({ name }: { name: string }): ReactNode {
  const database = useDatabase();
  const [parameters, setParameters] = useParameters();
  const [from, to] = [parameters.get("from") ?? "", parameters.get("to") ?? ""];
  const read = useRead(["report history", database, name, from, to], async (options) => {
    const range = { name, database, from: timestampOf(from), to: timestampOf(to) };
    const { occurrences } = await api.history.listOccurrences({ range }, options).catch((error: unknown) => {
      if (ConnectError.from(error).code === Code.NotFound) return { occurrences: [] };
      throw error;
    });
    const [merged] =
      occurrences.length > 0
        ? await Array.fromAsync(api.history.showHistory({ range, limit: ROWS_SHOWN }, options))
        : [];
    return { occurrences, merged };
  });
  return (
    <>
      <Panel padded>
        <Form
          submit="Show"
          onSubmit={(values) => setParameters({ from: values.text("from"), to: values.text("to") })}
          isInline
        >
          <Row>
            <Input name="from" label="From" type="datetime-local" defaultValue={from} />
            <Input name="to" label="To" type="datetime-local" defaultValue={to} />
          </Row>
        </Form>
      </Panel>
      <Loaded read={read}>
        {({ occurrences, merged }) =>
          merged?.table ? (
            <>
              <Panel
                title="Commands in each interval"
                note={`${counted(occurrences.length, "interval")}, ${time(merged.occurrence?.from)} to ${time(merged.occurrence?.to)}`}
              >
                <TimeChart
                  times={occurrences.map((occurrence) =>
                    occurrence.to ? timestampMs(occurrence.to) / 1000 : 0,
                  )}
                  series={{ Commands: occurrences.map(({ commands }) => Number(commands)) }}
                  format={rounded}
                />
              </Panel>
              <Callouts
                tone="warn"
                lines={[
                  merged.leftOut
                    ? `The rows leave out ${counted(merged.leftOut, "interval")} with other fields or rules.`
                    : "",
                ]}
              />
              <ReportView table={merged.table} />
            </>
          ) : (
            <Panel>
              <Empty>There is no history for this time. A report keeps one if its definition says so.</Empty>
            </Panel>
          )
        }
      </Loaded>
    </>
  );
}
