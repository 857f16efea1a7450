import type { FileStatus } from "@inverta/api/nucleus/v1/nucleus";
import type { ReactNode } from "react";
import { Link } from "wouter";
import { useFiles } from "../../api/files.ts";
import { useMay } from "../../api/rights.ts";
import { count } from "../../ui/format.ts";
import { Badge, Page, Panel } from "../../ui/layout.tsx";
import { Loaded } from "../../ui/states.tsx";
import { Table } from "../../ui/table.tsx";
import { LockBadge } from "./file-lock.tsx";

export function FilesPage(): ReactNode {
  return (
    <Page
      title="Files"
      actions={
        useMay("administer") && (
          <Link href="/files/new" className="button primary">
            Define a file
          </Link>
        )
      }
    >
      <Panel>
        <Loaded read={useFiles()}>
          {({ files }) => (
            <Table
              rows={files}
              empty="This database has no files yet. Define one from an FDT or a DDM."
              columns={[
                ["File", ({ definition }) => definition?.file],
                [
                  "Name",
                  ({ definition }) => <Link href={`/files/${definition?.file}`}>{definition?.name}</Link>,
                ],
                ["Top ISN", ({ topIsn }) => count(topIsn), "number"],
                ["FDT version", ({ definition }) => definition?.fdtVersion, "number"],
                ["Code page", ({ definition }) => definition?.codePage, "number"],
                ["Traits", (file) => <Traits file={file} />, "text"],
                [
                  "Actions",
                  ({ definition }) => (
                    <Link href={`/records/${definition?.file}`} className="button">
                      Records
                    </Link>
                  ),
                  "actions",
                ],
              ]}
            />
          )}
        </Loaded>
      </Panel>
    </Page>
  );
}

function Traits({ file: { definition, parameters } }: { file: FileStatus }): ReactNode {
  const traits = {
    DDM: definition?.ddm,
    "read-only": parameters?.readOnly,
    "ISN reuse": parameters?.isnReuse,
    expanded: parameters?.expandedAnchor,
    coupled: parameters?.couplings.length,
    multiclient: parameters?.ownerIdLength,
    ciphered: parameters?.cipherField,
    protected: parameters?.protection,
  };
  return (
    <>
      <LockBadge file={definition?.file ?? 0} />
      {Object.entries(traits).map(([trait, isSo]) => (isSo ? <Badge key={trait}>{trait}</Badge> : null))}
    </>
  );
}
