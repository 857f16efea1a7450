import type { Parameter } from "@inverta/api/nucleus/v1/control";
import type { ReactNode } from "react";
import { api } from "../../api/clients.ts";
import { useRead } from "../../api/reading.ts";
import { useDatabase } from "../../shell/address.ts";
import { Action } from "../../ui/actions.tsx";
import { Check, Input } from "../../ui/fields.tsx";
import { Page, Panel } from "../../ui/layout.tsx";
import { Loaded } from "../../ui/states.tsx";
import { Table } from "../../ui/table.tsx";

export function ParametersPage(): ReactNode {
  const database = useDatabase();
  const read = useRead(
    ["parameters", database],
    (options) => api.control(database).listParameters({}, options),
    { everyMs: 5000 },
  );
  return (
    <Page
      title="Parameters"
      lead={`Of the nucleus of database ${database}. Times are in seconds. A change is in force at once.`}
    >
      <Panel>
        <Loaded read={read}>
          {({ parameters }) => (
            <Table
              rows={parameters}
              keyOf={({ name }) => name}
              empty="No parameters."
              columns={[
                ["Name", ({ name }) => <strong>{name}</strong>],
                ["Value", ({ value }) => value, "number"],
                [
                  "After a restart",
                  ({ value, nextValue }) =>
                    nextValue === value ? <span className="muted">same</span> : nextValue,
                  "number",
                ],
                ["Meaning", ({ description }) => description, "text"],
                ["Actions", (parameter) => <Change parameter={parameter} />, "actions"],
              ]}
            />
          )}
        </Loaded>
      </Panel>
    </Page>
  );
}

function Change({ parameter: { name, value, description, setting } }: { parameter: Parameter }): ReactNode {
  const database = useDatabase();
  return (
    <Action
      label="Change"
      title={`Change ${name}`}
      lead={description}
      needs="operate"
      run={async (values) => {
        await api
          .control(database)
          .setParameters({ values: { [name]: values.text("value") }, untilStop: values.flag("untilStop") });
        return `${name} is changed`;
      }}
    >
      <Input
        name="value"
        label="Value"
        defaultValue={value}
        required
        hint={`"default" goes back to ${setting || "the default"}.`}
      />
      <Check name="untilStop" label="Only until the nucleus stops" />
    </Action>
  );
}
