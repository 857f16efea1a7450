import { type Partition, PartitionAccess, type PartitionedFile } from "@inverta/api/gateway/v1/partition";
import type { ReactNode } from "react";
import { Link } from "wouter";
import { api } from "../../api/clients.ts";
import { useRead } from "../../api/reading.ts";
import { counted, word } from "../../ui/format.ts";
import { Badge, Page, Panel } from "../../ui/layout.tsx";
import { Loaded } from "../../ui/states.tsx";
import { Table } from "../../ui/table.tsx";
import { InDoubt, Suspects } from "./transactions.tsx";

export function PartitionsPage(): ReactNode {
  return (
    <Page title="Partitions" lead="Files and transactions that span databases, whichever database is chosen.">
      <InDoubt />
      <Suspects />
      <PartitionedFiles />
    </Page>
  );
}

interface Row {
  file: PartitionedFile;
  partition: Partition;
}

function PartitionedFiles(): ReactNode {
  const read = useRead(
    ["partitions"],
    (options) => api.partitions.listPartitionedFiles({ withProblems: true }, options),
    { everyMs: 5000 },
  );
  return (
    <Panel
      title="Partitioned files"
      note={read.data?.files.length ? counted(read.data.files.length, "file") : ""}
    >
      <Loaded read={read}>
        {({ files }) => (
          <Table<Row>
            rows={files.flatMap((file) => file.partitions.map((partition) => ({ file, partition })))}
            empty={
              <>
                No partitioned file yet. <code>inverta partition split</code> makes one from an ordinary file.
              </>
            }
            columns={[
              [
                "Virtual file",
                ({ file, partition }) =>
                  partition.id === 1 && <strong>{`${file.database}/${file.file}`}</strong>,
              ],
              ["ID", ({ partition }) => partition.id, "number"],
              ["Range", rangeOf, "code"],
              [
                "Real file",
                ({ partition: { database, file } }) => (
                  <Link href={`~/db/${database}/files/${file}`}>{`${database}/${file}`}</Link>
                ),
              ],
              ["Access", ({ partition }) => word(PartitionAccess, partition.access)],
              ["Critical", ({ partition }) => (partition.critical ? "yes" : "no")],
              ["State", ({ partition }) => <Availability partition={partition} />, "text"],
            ]}
          />
        )}
      </Loaded>
    </Panel>
  );
}

function rangeOf({ file: { field, partitions }, partition: { id, high } }: Row): string {
  const above = partitions[id - 2]?.high;
  if (high === undefined) return above === undefined ? "any record" : `${field} > ${above}`;
  return `${above === undefined ? "" : `${above} < `}${field} ≤ ${high}`;
}

function Availability({ partition: { problem, critical } }: { partition: Partition }): ReactNode {
  if (!problem) return <Badge tone="good">available</Badge>;
  return (
    <>
      <Badge tone={critical ? "bad" : "warn"}>unavailable</Badge> {problem}
    </>
  );
}
