import { LogItemKind } from "@inverta/api/plog/v1/log_item";
import { type ReactNode, useState } from "react";
import { api } from "../../api/clients.ts";
import { leavesOf, useFile } from "../../api/files.ts";
import { lastOf, useRead } from "../../api/reading.ts";
import { useDatabase } from "../../shell/address.ts";
import { Action } from "../../ui/actions.tsx";
import { TextArea } from "../../ui/fields.tsx";
import type { Values } from "../../ui/form.tsx";
import { count, time, word } from "../../ui/format.ts";
import { Badge, Page, Panel, type Tone } from "../../ui/layout.tsx";
import { Empty, Loaded } from "../../ui/states.tsx";
import { RecordChange } from "./record-change.tsx";
import { type JsonRecord, numbered, Value } from "./record-values.tsx";

interface Place {
  file: number;
  isn: number;
}

const CHANGES_SHOWN = 100;
const tones: Partial<Record<LogItemKind, Tone>> = {
  [LogItemKind.STORE]: "good",
  [LogItemKind.UPDATE]: "info",
  [LogItemKind.DELETE]: "bad",
};

function withoutIsn(json: string): JsonRecord {
  const { ISN: _, ...fields } = JSON.parse(json);
  return fields;
}

export function RecordPage({ file, isn }: Place): ReactNode {
  const database = useDatabase();
  const { definition, outline } = useFile(file).data ?? {};
  const read = useRead(["record", database, file, isn], (options) =>
    api.console.getRecord({ database, file, isn }, options),
  );
  const hasLarge = leavesOf(outline?.fields ?? []).some(({ options }) => options.includes("LB"));
  return (
    <Page
      title={`ISN ${isn}`}
      parent={[definition?.name ?? `File ${file}`, `/records/${file}`]}
      actions={read.isSuccess && <Changes file={file} isn={isn} seenJson={read.data.recordJson} />}
    >
      <div className="columns">
        <Panel title="Record" note={hasLarge && "without LB fields and their groups"} padded>
          <Loaded read={read}>{({ recordJson }) => <Value value={withoutIsn(recordJson)} />}</Loaded>
        </Panel>
        <History file={file} isn={isn} />
      </div>
    </Page>
  );
}

function Changes({ file, isn, seenJson }: Place & { seenJson: string }): ReactNode {
  const database = useDatabase();
  const update = async (values: Values): Promise<string> => {
    const seen = withoutIsn(values.exact("seen"));
    const changed = Object.entries(withoutIsn(values.text("record"))).filter(
      ([key, value]) => JSON.stringify(value) !== JSON.stringify(seen[key]),
    );
    if (changed.length === 0) return "nothing was changed";
    await api.console.changeRecord({
      database,
      file,
      isn,
      seenJson: values.exact("seen"),
      fieldsJson: JSON.stringify(Object.fromEntries(changed)),
    });
    return "the record is updated";
  };
  return (
    <>
      <Action
        label="Edit"
        title={`Update ISN ${isn}`}
        submit="Update"
        needs="update"
        file={file}
        run={update}
      >
        <Editor json={seenJson} />
      </Action>
      <Action
        label="Delete"
        title={`Delete ISN ${isn}`}
        needs="update"
        file={file}
        confirm={String(isn)}
        run={() =>
          api.console.changeRecord({ database, file, isn, seenJson }).then(() => "the record is deleted")
        }
      />
    </>
  );
}

/** It keeps the record as it was when the dialog opened. */
function Editor({ json }: { json: string }): ReactNode {
  const [seen] = useState(json);
  return (
    <>
      <input type="hidden" name="seen" value={seen} />
      <TextArea
        name="record"
        label="Record"
        rows={18}
        required
        defaultValue={JSON.stringify(withoutIsn(seen), null, 2)}
        hint="As JSON. Fields that are left out stay as they are."
      />
    </>
  );
}

function History({ file, isn }: Place): ReactNode {
  const database = useDatabase();
  const request = {
    range: { database, files: [file] },
    filter: { files: [file], isns: [BigInt(isn)], contents: true },
  };
  const read = useRead(
    ["record history", database, file, isn],
    (options) => lastOf(api.log.printLog(request, options), CHANGES_SHOWN),
    { timeoutMs: 600_000 },
  );
  return (
    <Panel
      title="History"
      note={
        read.data?.length === CHANGES_SHOWN
          ? `the last ${CHANGES_SHOWN} changes in the log`
          : "from the protection log"
      }
    >
      <Loaded read={read}>
        {(items) =>
          items.length === 0 ? (
            <Empty>The log holds no change of this record. A load leaves none.</Empty>
          ) : (
            <ol className="entries">
              {numbered(items)
                .toReversed()
                .map(([number, { kind, timeMicros, position, userId, beforeJson, afterJson }]) => (
                  <li key={number}>
                    <div className="entry-head">
                      <Badge tone={tones[kind]}>{word(LogItemKind, kind)}</Badge>
                      {time(timeMicros)}
                      <span className="muted">
                        position {count(position)}
                        {userId && `, by ${userId}`}
                      </span>
                    </div>
                    <RecordChange
                      before={JSON.parse(beforeJson || "null")}
                      after={JSON.parse(afterJson || "null")}
                    />
                  </li>
                ))}
            </ol>
          )
        }
      </Loaded>
    </Panel>
  );
}
