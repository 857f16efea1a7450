import { Edition } from "@inverta/api/catalog/v1/catalog";
import type { Database } from "@inverta/api/utilities/v1/database";
import type { ReactNode } from "react";
import { Link } from "wouter";
import { api } from "../../api/clients.ts";
import { useRead } from "../../api/reading.ts";
import { useDatabase } from "../../shell/address.ts";
import { Action } from "../../ui/actions.tsx";
import { Input, Row, Select, WholeNumber } from "../../ui/fields.tsx";
import { bytes, count, time, word } from "../../ui/format.ts";
import { Badge, Facts, Page, Panel } from "../../ui/layout.tsx";
import { Loaded } from "../../ui/states.tsx";
import { Table } from "../../ui/table.tsx";
import { type Report, useReport } from "./report.ts";

export function DatabasesPage(): ReactNode {
  const read = useRead(["databases"], (options) => api.databases.listDatabases({}, options), {
    everyMs: 5000,
  });
  return (
    <Page title="Databases" actions={<Create number={(read.data?.databases.at(-1)?.number ?? 1) + 1} />}>
      <Panel>
        <Loaded read={read}>
          {({ databases }) => (
            <Table
              rows={databases}
              keyOf={({ number }) => number}
              empty="No databases."
              columns={[
                ["Number", ({ number }) => number],
                ["Name", ({ number, name }) => <Link href={`~/db/${number}/databases`}>{name}</Link>],
                ["Edition", ({ edition }) => word(Edition, edition)],
                [
                  "Nucleus",
                  ({ callAddress }) => (
                    <Badge tone={callAddress ? "good" : "warn"}>
                      {callAddress ? "active" : "not active"}
                    </Badge>
                  ),
                ],
                ["Direct calls", ({ callAddress }) => callAddress, "code"],
                ["Actions", (database) => <Changes database={database} />, "actions"],
              ]}
            />
          )}
        </Loaded>
      </Panel>
      <Panel
        title={`Report of database ${useDatabase()}`}
        note="Records are counted in files of up to 1,000 ISNs."
      >
        <Loaded read={useReport()}>{(report) => <DatabaseReport report={report} />}</Loaded>
      </Panel>
    </Page>
  );
}

function Create({ number }: { number: number }): ReactNode {
  return (
    <Action
      label="Create database"
      submit="Create"
      needs="administer"
      isPrimary
      run={async (values) => {
        const request = {
          number: values.number("number"),
          name: values.text("name"),
          edition: values.choice<Edition>("edition"),
        };
        await api.databases.createDatabase(request);
        return `database ${request.number} is active`;
      }}
    >
      <Row>
        <WholeNumber name="number" label="Number" min={1} max={65_535} defaultValue={number} required />
        <Input name="name" label="Name" maxLength={32} />
      </Row>
      <Select
        name="edition"
        label="Edition"
        hint="Whose rules and encoding it follows. This cannot be changed later."
        choices={[
          [Edition.OPEN, "Open systems"],
          [Edition.MAINFRAME, "Mainframe"],
        ]}
      />
    </Action>
  );
}

function Changes({ database: { number, name } }: { database: Database }): ReactNode {
  return (
    <>
      {number !== 1 && (
        <Action
          label="Delete"
          title={`Delete database ${number}`}
          lead="Its nucleus stops and all its files go. Its archive and its saves stay."
          needs="administer"
          confirm={name}
          run={async () =>
            (await api.databases.deleteDatabase({ number })).warning || `database ${number} is deleted`
          }
        />
      )}
      <Action
        label="Rename"
        title={`Rename database ${number}`}
        needs="administer"
        run={(values) => api.databases.renameDatabase({ number, name: values.text("name") })}
      >
        <Input name="name" label="Name" defaultValue={name} maxLength={32} required />
      </Action>
    </>
  );
}

function DatabaseReport({ report: { database, files } }: { report: Report }): ReactNode {
  if (!database) return null;
  return (
    <>
      <Facts
        facts={{
          Created: time(database.createTime),
          Files: database.fileCount,
          "Record space": bytes(database.recordBytes),
          "Inverted lists": bytes(database.indexBytes),
          Archive: bytes(database.archiveBytes),
          "Log position": count(database.endPosition),
          History: <code>{database.history}</code>,
        }}
      />
      <Table
        rows={files}
        empty="The database has no files."
        columns={[
          ["File", ({ definition }) => definition?.file],
          ["Name", ({ definition }) => <Link href={`/files/${definition?.file}`}>{definition?.name}</Link>],
          ["Defined", ({ definitionTime }) => time(definitionTime)],
          ["Records", ({ records }) => count(records) || "not counted", "number"],
          ["Top ISN", ({ topIsn }) => count(topIsn), "number"],
          ["Record space", ({ recordBytes }) => bytes(recordBytes), "number"],
          ["Inverted lists", ({ indexBytes }) => bytes(indexBytes), "number"],
          ["Large objects", ({ largeObjectBytes }) => bytes(largeObjectBytes), "number"],
        ]}
      />
    </>
  );
}
