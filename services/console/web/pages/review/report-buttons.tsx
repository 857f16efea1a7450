import { type DefinedReport, ReportAction, RunState } from "@inverta/api/review/v1/review";
import type { ReactNode } from "react";
import { useLocation } from "wouter";
import { api } from "../../api/clients.ts";
import { linkTo, useDatabase } from "../../shell/address.ts";
import { Action, Command } from "../../ui/actions.tsx";
import { word } from "../../ui/format.ts";
import { Badge } from "../../ui/layout.tsx";

export function ReportState({ state }: { state: RunState }): ReactNode {
  if (state === RunState.DEFINED) return <Badge>not started</Badge>;
  return <Badge tone={state === RunState.ACTIVE ? "good" : "warn"}>{word(RunState, state)}</Badge>;
}

export function StartButton({
  report: { definition },
  isPrimary = false,
}: {
  report: DefinedReport;
  isPrimary?: boolean;
}): ReactNode {
  const database = useDatabase();
  const [, navigate] = useLocation();
  const name = definition?.name ?? "";
  const start = async (): Promise<void> => {
    await api.review.startReport({ name, database: definition?.database === "ASK" ? database : undefined });
    navigate(linkTo("/review/show", { name }));
  };
  return <Command label="Start" needs="operate" isPrimary={isPrimary} run={start} />;
}

export function ControlButtons({ report }: { report: DefinedReport }): ReactNode {
  const name = report.definition?.name ?? "";
  const control = (action: ReportAction) => (): Promise<unknown> =>
    api.review.controlReport({ name, action });
  if (report.state === RunState.DEFINED) return <StartButton report={report} isPrimary />;
  return (
    <>
      {report.state === RunState.ACTIVE && (
        <Command label="Suspend" needs="operate" run={control(ReportAction.SUSPEND)} />
      )}
      {report.state === RunState.SUSPENDED && (
        <Command label="Resume" needs="operate" run={control(ReportAction.RESUME)} />
      )}
      <Action
        label="Reset"
        title={`Reset ${name}`}
        lead="Its rows are discarded, and it begins again."
        needs="operate"
        confirm={name}
        run={control(ReportAction.REFRESH)}
      />
      <Action
        label="Stop"
        title={`Stop ${name}`}
        lead="Its rows go to its history and its other outputs. Without any, they are gone."
        needs="operate"
        confirm={name}
        run={control(ReportAction.STOP)}
      />
    </>
  );
}
