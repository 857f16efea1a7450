import { timestampFromDate } from "@bufbuild/protobuf/wkt";
import type { SaveInfo } from "@inverta/api/utilities/v1/recovery";
import { type ReactNode, useState } from "react";
import { api } from "../../api/clients.ts";
import { useRead } from "../../api/reading.ts";
import { Action } from "../../ui/actions.tsx";
import { Check, Input, Row, WholeNumber } from "../../ui/fields.tsx";
import type { Values } from "../../ui/form.tsx";
import { bytes, count, time } from "../../ui/format.ts";
import { Panel } from "../../ui/layout.tsx";
import { Loaded } from "../../ui/states.tsx";
import { Table } from "../../ui/table.tsx";
import { useOpenJob } from "./start-job.tsx";

/** Of all databases, since one that is gone still has its saves. */
export function Saves(): ReactNode {
  const read = useRead(["saves"], (options) => api.recovery.listSaves({}, options), { everyMs: 5000 });
  const kindOf = ({ partial, files, basePosition }: SaveInfo): string =>
    partial ? `files ${files.join(", ")}` : basePosition === undefined ? "full" : "incremental";
  return (
    <Panel>
      <Loaded read={read}>
        {({ saves }) => (
          <Table
            rows={saves}
            keyOf={({ id }) => id}
            empty="Nothing has been saved yet."
            columns={[
              ["Time", (save) => time(save.time)],
              ["Database", ({ database }) => database],
              ["Kind", kindOf],
              ["Position", ({ position }) => count(position), "number"],
              ["Size", (save) => bytes(save.bytes), "number"],
              [
                "Kept",
                ({ inFolder, location }) =>
                  inFolder ? (
                    "in the save folder"
                  ) : (
                    <>
                      in <code>{location}</code>, for <code>inverta restore</code>
                    </>
                  ),
                "text",
              ],
              ["Actions", (save) => save.inFolder && <Restore save={save} />, "actions"],
            ]}
          />
        )}
      </Loaded>
    </Panel>
  );
}

function Restore({ save }: { save: SaveInfo }): ReactNode {
  const open = useOpenJob();
  const { databases = [] } =
    useRead(["databases"], (options) => api.databases.listDatabases({}, options)).data ?? {};
  const [typed, setTyped] = useState<string>();
  const number = typed ?? String((databases.at(-1)?.number ?? 1) + 1);
  const replaced = databases.find((database) => database.number === Number(number));
  const run = async (values: Values): Promise<void> => {
    const until = values.text("until")
      ? { point: { case: "time" as const, value: timestampFromDate(new Date(values.text("until"))) } }
      : undefined;
    const start = {
      database: Number(number),
      save: save.id,
      overwrite: Boolean(replaced),
      regenerate: values.flag("regenerate") || Boolean(until),
      until,
    };
    open(await api.console.startRestore({ start }));
  };
  return (
    <Action
      label="Restore"
      title={`Restore the save of ${time(save.time)}`}
      needs="administer"
      confirm={replaced?.name}
      run={run}
    >
      <Row>
        <WholeNumber
          label="As database"
          min={1}
          max={65_535}
          required
          value={number}
          onChange={({ target }) => setTyped(target.value)}
        />
        <Input name="until" label="Replay the log up to" type="datetime-local" step={1} />
      </Row>
      <Check name="regenerate" label="Replay the log, to its end unless a time is given" />
      {replaced && (
        <p className="callout bad">
          This replaces {save.partial ? `files ${save.files.join(", ")} of ` : "all of "}
          {replaced.name}.
        </p>
      )}
    </Action>
  );
}
