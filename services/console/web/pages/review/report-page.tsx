import { type DefinedReport, RunState } from "@inverta/api/review/v1/review";
import type { ReactNode } from "react";
import { Link } from "wouter";
import { api } from "../../api/clients.ts";
import { type Read, useRead } from "../../api/reading.ts";
import { linkTo, useDatabase, useParameters } from "../../shell/address.ts";
import { Page, Panel, Tabs } from "../../ui/layout.tsx";
import { Empty, Loaded } from "../../ui/states.tsx";
import { History } from "./history.tsx";
import { ControlButtons, ReportState } from "./report-buttons.tsx";
import { ReportView, ROWS_SHOWN } from "./report-view.tsx";

export function useDefinedReport(name: string): Read<{ report?: DefinedReport | undefined }> {
  return useRead(
    ["defined report", name],
    async (options) => (name ? api.review.getReport({ name }, options) : {}),
    { everyMs: 5000 },
  );
}

export function ReportPage(): ReactNode {
  const name = useParameters()[0].get("name") ?? "";
  const read = useDefinedReport(name);
  const report = read.data?.report;
  const actions = report && (
    <>
      <ReportState state={report.state} />
      <Link href={linkTo("/review/edit", { name })} className="button">
        Edit
      </Link>
      <ControlButtons report={report} />
    </>
  );
  const idle = (
    <Panel>
      <Empty>This report is not started, so it counts nothing.</Empty>
    </Panel>
  );
  return (
    <Page
      title={report?.definition?.name ?? name}
      parent={["Review", "/review"]}
      lead={report?.definition?.description}
      actions={actions}
    >
      <Loaded read={read}>
        {() => (
          <Tabs
            tabs={{
              now: ["Now", report?.state === RunState.DEFINED ? idle : <Current key="now" name={name} />],
              history: ["History", <History key="history" name={name} />],
            }}
          />
        )}
      </Loaded>
    </Page>
  );
}

function Current({ name }: { name: string }): ReactNode {
  const database = useDatabase();
  const read = useRead(
    ["report rows", database, name],
    (options) => api.review.showReport({ name, database, limit: ROWS_SHOWN }, options),
    { everyMs: 2000 },
  );
  return <Loaded read={read}>{({ table }) => table && <ReportView table={table} />}</Loaded>;
}
