import { type Target, TargetState } from "@inverta/api/cdc/v1/target";
import type { ReactNode } from "react";
import { api } from "../../api/clients.ts";
import { useRead } from "../../api/reading.ts";
import { useDatabase } from "../../shell/address.ts";
import { Action, Command } from "../../ui/actions.tsx";
import { Check, Input, Row } from "../../ui/fields.tsx";
import { FilesField } from "../../ui/file-fields.tsx";
import { count, counted, word } from "../../ui/format.ts";
import { Badge, Panel, type Tone } from "../../ui/layout.tsx";
import { Loaded } from "../../ui/states.tsx";
import { Table } from "../../ui/table.tsx";

const tones: Partial<Record<TargetState, Tone>> = {
  [TargetState.LOADING]: "info",
  [TargetState.RUNNING]: "good",
  [TargetState.PAUSED]: "warn",
};

export function Targets(): ReactNode {
  const database = useDatabase();
  const read = useRead(["targets", database], (options) => api.targets.listTargets({ database }, options), {
    everyMs: 2000,
  });
  return (
    <Panel title="SQL targets" note="tables that follow files" actions={<Add />}>
      <Loaded read={read}>
        {({ targets }) => (
          <Table
            rows={targets}
            keyOf={({ name }) => name}
            empty="No target yet. One keeps PostgreSQL tables in step with its files."
            columns={[
              ["Name", ({ name }) => name],
              ["Files", ({ files }) => files.map(({ file }) => file).join(", ")],
              ["Server", ({ url }) => <code>{url}</code>, "text"],
              ["Schema", ({ schema }) => schema, "code"],
              [
                "State",
                ({ state, problem, recordsLoaded }) => (
                  <>
                    <Badge tone={tones[state] ?? "bad"}>{word(TargetState, state)}</Badge>{" "}
                    {problem || (state === TargetState.LOADING && counted(recordsLoaded, "record"))}
                  </>
                ),
                "text",
              ],
              ["Position", ({ position }) => count(position), "number"],
              ["Entries behind", ({ lag }) => count(lag), "number"],
              ["Actions", (target) => <Buttons target={target} />, "actions"],
            ]}
          />
        )}
      </Loaded>
    </Panel>
  );
}

function Buttons({ target: { name, state } }: { target: Target }): ReactNode {
  const paused = state === TargetState.PAUSED;
  return (
    <>
      <Command
        label={paused ? "Resume" : "Pause"}
        needs="administer"
        run={() => api.targets.updateTarget({ name, paused: !paused })}
      />
      <Action
        label="Reload"
        title={`Reload target ${name}`}
        lead="Its tables are filled afresh."
        needs="administer"
        confirm={name}
        run={() => api.targets.updateTarget({ name, reload: true })}
      />
      <Action
        label="Delete"
        title={`Delete target ${name}`}
        needs="administer"
        confirm={name}
        run={(values) => api.targets.removeTarget({ name, dropTables: values.flag("dropTables") })}
      >
        <Check name="dropTables" label="Drop its tables too" />
      </Action>
    </>
  );
}

function Add(): ReactNode {
  const database = useDatabase();
  return (
    <Action
      label="Add target"
      submit="Add"
      needs="administer"
      run={(values) =>
        api.targets.addTarget({
          database,
          name: values.text("name"),
          files: values.numbers("files"),
          url: values.text("url"),
          schema: values.text("schema"),
        })
      }
    >
      <Row>
        <Input name="name" label="Name" maxLength={64} required />
        <Input name="schema" label="Schema" required />
      </Row>
      <FilesField />
      <Input
        name="url"
        label="PostgreSQL URL"
        type="password"
        hint="postgres://user:password@host:port/database"
        required
      />
    </Action>
  );
}
