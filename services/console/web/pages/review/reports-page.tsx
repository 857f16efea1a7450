import { type DefinedReport, RunState } from "@inverta/api/review/v1/review";
import type { ReactNode } from "react";
import { Link } from "wouter";
import { api } from "../../api/clients.ts";
import { useRead } from "../../api/reading.ts";
import { linkTo } from "../../shell/address.ts";
import { Badge, Page, Panel } from "../../ui/layout.tsx";
import { Loaded } from "../../ui/states.tsx";
import { Table } from "../../ui/table.tsx";
import { ReportState, StartButton } from "./report-buttons.tsx";

export function ReportsPage(): ReactNode {
  const read = useRead(["reports"], (options) => api.review.listReports({}, options), { everyMs: 5000 });
  return (
    <Page
      title="Review"
      lead="Reports over the direct calls. Each counts from its start."
      actions={
        <Link href="/review/edit" className="button primary">
          New report
        </Link>
      }
    >
      <Loaded read={read}>
        {({ reports }) => (
          <>
            <Reports title="Started" reports={reports.filter(({ state }) => state !== RunState.DEFINED)} />
            <Reports
              title="Not started"
              reports={reports.filter(({ state }) => state === RunState.DEFINED)}
            />
          </>
        )}
      </Loaded>
    </Page>
  );
}

function Reports({ title, reports }: { title: string; reports: DefinedReport[] }): ReactNode {
  const nameOf = ({ definition }: DefinedReport): string => definition?.name ?? "";
  return (
    <Panel title={title}>
      <Table
        rows={reports}
        keyOf={nameOf}
        empty="None."
        columns={[
          [
            "Report",
            (report) => <Link href={linkTo("/review/show", { name: nameOf(report) })}>{nameOf(report)}</Link>,
          ],
          [
            "Shows",
            ({ definition, supplied, edited }) => (
              <>
                {definition?.description}{" "}
                {(!supplied || edited) && <Badge tone="info">{supplied ? "edited" : "own"}</Badge>}
              </>
            ),
            "text",
          ],
          [
            "State",
            (report) =>
              report.state === RunState.DEFINED ? (
                <StartButton report={report} />
              ) : (
                <ReportState state={report.state} />
              ),
            "actions",
          ],
        ]}
      />
    </Panel>
  );
}
