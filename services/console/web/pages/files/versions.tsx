import type { ReactNode } from "react";
import { Link } from "wouter";
import { api } from "../../api/clients.ts";
import { useRead } from "../../api/reading.ts";
import { numberIn, queryWith, useDatabase, useParameters } from "../../shell/address.ts";
import { Options } from "../../ui/fields.tsx";
import { capital, count, time } from "../../ui/format.ts";
import { Listing, Panel } from "../../ui/layout.tsx";
import { Loaded } from "../../ui/states.tsx";
import { Table } from "../../ui/table.tsx";

export function Versions({ file }: { file: number }): ReactNode {
  const database = useDatabase();
  const read = useRead(["history", database, file], (options) =>
    api.nucleus(database).listFileHistory({ file }, options),
  );
  const versions = [...new Set(read.data?.entries.map(({ fdtVersion }) => fdtVersion))];
  return (
    <div className="columns">
      <Panel title="History">
        <Loaded read={read}>
          {({ entries }) => (
            <Table
              rows={entries.toReversed()}
              empty="Nothing has happened to this file."
              columns={[
                [
                  "Version",
                  ({ fdtVersion: to }) => (
                    <Link href={`/files/${file}${queryWith({ from: undefined, to })}`}>Version {to}</Link>
                  ),
                ],
                ["Time", ({ timeMicros }) => time(timeMicros)],
                ["Position", ({ position }) => count(position), "number"],
                ["What", ({ detail }) => capital(detail)],
                ["By", ({ user }) => user],
              ]}
            />
          )}
        </Loaded>
      </Panel>
      {versions.length > 0 && <Comparison file={file} versions={versions} />}
    </div>
  );
}

function Comparison({ file, versions }: { file: number; versions: number[] }): ReactNode {
  const database = useDatabase();
  const [parameters, setParameters] = useParameters();
  const to = numberIn(parameters.get("to")) || Math.max(...versions);
  const from = numberIn(parameters.get("from")) || (versions.findLast((version) => version < to) ?? to);
  const read = useRead(["comparison", database, file, from, to], async (options) => {
    const [earlier, later] = await Promise.all(
      [from, to].map(
        async (fdtVersion) =>
          (await api.nucleus(database).getFileVersion({ file, fdtVersion }, options)).definition?.fdt,
      ),
    );
    return { later, ...(await api.console.compareDefinitions({ earlier, later }, options)) };
  });
  const picker = (name: string, value: number): ReactNode => (
    <label className="check">
      {name}
      <select value={value} onChange={({ target }) => setParameters({ [name]: target.value })}>
        <Options choices={versions.map((version) => [version, `version ${version}`])} />
      </select>
    </label>
  );
  return (
    <Loaded read={read}>
      {({ differences, later = "" }) => (
        <div className="stack">
          <Panel
            title="Differences"
            actions={
              <>
                {picker("from", from)}
                {picker("to", to)}
              </>
            }
          >
            <Table
              rows={differences}
              empty={
                versions.length === 1 ? "There is only one version." : "These versions have the same fields."
              }
              columns={[
                ["Field", ({ name }) => name, "code"],
                ["Before", ({ before }) => before && <del>{before.trim()}</del>, "code"],
                ["After", ({ after }) => after && <ins>{after.trim()}</ins>, "code"],
              ]}
            />
          </Panel>
          <Panel title={`Version ${to}`}>
            <Listing label="FDT text">{later}</Listing>
          </Panel>
        </div>
      )}
    </Loaded>
  );
}
