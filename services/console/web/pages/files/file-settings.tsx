import type { FileParameters } from "@inverta/api/catalog/v1/catalog";
import { RelationKind } from "@inverta/api/utilities/v1/report";
import type { ReactNode } from "react";
import { useLocation } from "wouter";
import { api } from "../../api/clients.ts";
import { useFiles } from "../../api/files.ts";
import { useDatabase } from "../../shell/address.ts";
import { Action, useLack } from "../../ui/actions.tsx";
import { Check, Input, Row, WholeNumber } from "../../ui/fields.tsx";
import { Form, type Values } from "../../ui/form.tsx";
import { bytes, count, time, word } from "../../ui/format.ts";
import { Facts, Panel } from "../../ui/layout.tsx";
import { Loaded } from "../../ui/states.tsx";
import { useReport } from "../databases/report.ts";
import { useChangeFile } from "./change-file.ts";

const switches = [
  ["isnReuse", "Give the ISNs of deleted records to new ones (ISNREUSE)"],
  ["programRefresh", "Let a program empty the file (PGMREFRESH)"],
  ["readOnly", "Let only utilities change the records (READONLY)"],
  ["replicationUpdatesOnly", "Let only replication change the records (RPLUPDATEONLY)"],
] as const;

const limits = [
  ["minIsn", "Lowest ISN"],
  ["maxIsn", "Highest ISN"],
  ["recordBytesMax", "Longest record, in bytes"],
] as const;

export function FileSettings({ file, name }: { file: number; name: string }): ReactNode {
  return (
    <>
      <Panel title="Report" actions={<WholeFile file={file} name={name} />}>
        <Loaded read={useReport(file)}>
          {({ files: [report] }) =>
            report && (
              <Facts
                facts={{
                  Records: count(report.records),
                  "ISNs in use": report.lastIsn
                    ? `${count(report.firstIsn)} to ${count(report.lastIsn)}`
                    : "none",
                  "Top ISN": count(report.topIsn),
                  "Record space": bytes(report.recordBytes),
                  "Inverted lists": bytes(report.indexBytes),
                  "Large objects": bytes(report.largeObjectBytes),
                  "Code page": report.definition?.codePage,
                  Defined: time(report.definitionTime),
                  Relations: report.relations
                    .map(({ kind, otherFile }) => `file ${otherFile} (${word(RelationKind, kind)})`)
                    .join(", "),
                }}
              />
            )
          }
        </Loaded>
      </Panel>
      <Panel title="Parameters" padded>
        <Loaded read={useFiles()}>
          {({ files }) => (
            <Parameters
              file={file}
              current={files.find(({ definition }) => definition?.file === file)?.parameters}
            />
          )}
        </Loaded>
      </Panel>
    </>
  );
}

function Parameters({ file, current }: { file: number; current: FileParameters | undefined }): ReactNode {
  const change = useChangeFile(file);
  const save = (values: Values): Promise<unknown> | string => {
    const given = [
      ...switches.map(([key]) => [key, values.flag(key)] as const),
      ...limits.map(([key]) => [key, values.number(key)] as const),
    ];
    const changed = given.filter(([key, value]) => Number(value) !== Number(current?.[key] ?? 0));
    return changed.length > 0
      ? change({ case: "setParameters", value: Object.fromEntries(changed) })
      : "nothing was changed";
  };
  return (
    <Form submit="Save parameters" onSubmit={save} obstacle={useLack("administer")}>
      {switches.map(([key, label]) => (
        <Check key={key} name={key} label={label} defaultChecked={current?.[key]} />
      ))}
      <Row>
        {limits.map(([key, label]) => (
          <WholeNumber
            key={key}
            name={key}
            label={label}
            placeholder="no limit"
            defaultValue={current?.[key] || undefined}
          />
        ))}
      </Row>
    </Form>
  );
}

function WholeFile({ file, name }: { file: number; name: string }): ReactNode {
  const nucleus = api.nucleus(useDatabase());
  const change = useChangeFile(file);
  const [, navigate] = useLocation();
  const remove = async (): Promise<string> => {
    await nucleus.deleteFile({ file });
    navigate("/files");
    return `file ${file} is deleted`;
  };
  return (
    <>
      <Action
        label="Rename"
        title={`Rename file ${file}`}
        needs="administer"
        run={(values) => change({ case: "rename", value: values.text("name") })}
      >
        <Input name="name" label="Name" defaultValue={name} maxLength={32} required />
      </Action>
      <Action
        label="Empty"
        title={`Empty file ${file} (REFRESH)`}
        lead="All its records are removed, and its ISNs start again. Only a save brings them back."
        needs="administer"
        confirm={name}
        run={() => nucleus.refreshFile({ file }).then(() => `file ${file} is empty`)}
      />
      <Action
        label="Delete"
        title={`Delete file ${file}`}
        lead="Its definition and its records go. Only a save brings them back."
        needs="administer"
        confirm={name}
        run={remove}
      />
    </>
  );
}
