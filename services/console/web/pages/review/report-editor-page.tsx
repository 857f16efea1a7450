import { create } from "@bufbuild/protobuf";
import { ReportDefinitionSchema, ReportOptionsSchema } from "@inverta/api/review/v1/report_definition";
import { type DefinedReport, RunState } from "@inverta/api/review/v1/review";
import { type ReactNode, useState } from "react";
import { useLocation } from "wouter";
import { api } from "../../api/clients.ts";
import { linkTo, useParameters } from "../../shell/address.ts";
import { Action, useLack } from "../../ui/actions.tsx";
import { Check, Input, Row, Select, WholeNumber } from "../../ui/fields.tsx";
import { Form, type Values } from "../../ui/form.tsx";
import { Page, Panel } from "../../ui/layout.tsx";
import { Loaded } from "../../ui/states.tsx";
import { ReportFields } from "./report-fields.tsx";
import { useDefinedReport } from "./report-page.tsx";

const orders = [
  ["", "Keys, ascending"],
  ["SORTEDDE", "Keys, descending"],
  ["USAGE", "Most commands first"],
  ["SUMFIELD", "Highest sum first"],
  ["DATETIME", "Time"],
  ["LINEAR", "As they came"],
] as const;

const starter = create(ReportDefinitionSchema, {
  fields: [{ name: "FILE" }, { name: "CMD" }, { name: "COMMANDS", functions: ["SUM"] }, { name: "TRACEID" }],
});

export function ReportEditorPage(): ReactNode {
  const name = useParameters()[0].get("name") ?? "";
  const read = useDefinedReport(name);
  const report = read.data?.report;
  return (
    <Page
      title={name ? `Edit ${name}` : "New report"}
      parent={["Review", "/review"]}
      actions={
        report && (!report.supplied || report.edited) && <Delete name={name} isSupplied={report.supplied} />
      }
    >
      <Panel padded>
        <Loaded read={read}>{() => <Editor key={name} report={report} />}</Loaded>
      </Panel>
    </Page>
  );
}

function Delete({ name, isSupplied }: { name: string; isSupplied: boolean }): ReactNode {
  const [, navigate] = useLocation();
  const label = isSupplied ? "Revert" : "Delete";
  return (
    <Action
      label={label}
      title={`${label} ${name}`}
      needs="operate"
      confirm={name}
      run={() => api.review.deleteReport({ name }).then(() => navigate("/review"))}
    />
  );
}

/** Options that the form does not have stay as they were saved. */
function Editor({ report }: { report: DefinedReport | undefined }): ReactNode {
  const [, navigate] = useLocation();
  const saved = report?.definition ?? starter;
  const options = saved.options ?? create(ReportOptionsSchema);
  const [fields, setFields] = useState(saved.fields);
  const save = async (values: Values): Promise<string> => {
    const name = values.text("name");
    const definition = {
      ...saved,
      name,
      fields,
      description: values.text("description"),
      rules: values.text("rules"),
      detail: values.flag("detail"),
      savedBy: "console",
      options: {
        ...options,
        displayBy: values.text("displayBy"),
        entries: values.number("entries"),
        autoStart: values.flag("autoStart"),
        history: values.flag("history"),
        historyMinutes: values.number("historyMinutes"),
      },
    };
    const replace = name.toUpperCase() === saved.name.toUpperCase();
    await api.review.saveReport({ definition, replace });
    navigate(linkTo("/review/show", { name }));
    return replace && report?.state !== RunState.DEFINED
      ? "saved; the running report goes on as it was until you stop and start it"
      : `${name} is saved`;
  };
  return (
    <Form submit="Save report" onSubmit={save} obstacle={useLack("operate")}>
      <Row>
        <Input
          name="name"
          label="Name"
          maxLength={32}
          required
          defaultValue={saved.name}
          hint={report && "Another name saves a copy."}
        />
        <Input name="description" label="Description" maxLength={200} defaultValue={saved.description} />
      </Row>
      {!saved.kind && (
        <>
          <ReportFields fields={fields} onChange={setFields} />
          <Input
            name="rules"
            label="Rules"
            className="fixed"
            placeholder="RSP NE (0,3) AND FILE EQ (10-50)"
            defaultValue={saved.rules}
            hint="Which commands count. Empty means all."
          />
        </>
      )}
      <Row>
        <Select name="displayBy" label="Order" choices={orders} defaultValue={options.displayBy} />
        <WholeNumber
          name="entries"
          label="Rows at most"
          placeholder="default"
          defaultValue={options.entries || undefined}
        />
        <WholeNumber
          name="historyMinutes"
          label="History interval, in minutes"
          placeholder="when it stops"
          defaultValue={options.historyMinutes || undefined}
        />
      </Row>
      <div className="checks">
        <Check name="history" label="Keep a history" defaultChecked={options.history} />
        <Check name="autoStart" label="Start with the service" defaultChecked={options.autoStart} />
        <Check name="detail" label="A line for each command" defaultChecked={saved.detail} />
      </div>
    </Form>
  );
}
