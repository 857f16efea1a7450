import type { GetFileResponse, OutlineDerived, OutlineField } from "@inverta/api/console/v1/console";
import type { ReactNode } from "react";
import { Link } from "wouter";
import { useFile } from "../../api/files.ts";
import { Action } from "../../ui/actions.tsx";
import { Check, Input } from "../../ui/fields.tsx";
import { Listing, Page, Panel, Tabs } from "../../ui/layout.tsx";
import { Loaded } from "../../ui/states.tsx";
import { useChangeFile } from "./change-file.ts";
import { FieldRows } from "./field-rows.tsx";
import { FieldTree } from "./field-tree.tsx";
import { LockBadge, LockButton } from "./file-lock.tsx";
import { FileSettings } from "./file-settings.tsx";
import { Versions } from "./versions.tsx";

export function FilePage({ file }: { file: number }): ReactNode {
  const read = useFile(file);
  const { name = "", fdt = "", ddm = "" } = read.data?.definition ?? {};
  const source = (
    <div className="columns">
      <Panel title="FDT">
        <Listing label="FDT text">{fdt}</Listing>
      </Panel>
      {ddm && (
        <Panel title="DDM">
          <Listing label="DDM text">{ddm}</Listing>
        </Panel>
      )}
    </div>
  );
  return (
    <Page
      title={`${file} ${name}`}
      parent={["Files", "/files"]}
      actions={
        name && (
          <>
            <LockBadge file={file} />
            <LockButton file={file} name={name} />
            <Link href={`/records/${file}`} className="button">
              Records
            </Link>
          </>
        )
      }
    >
      <Loaded read={read}>
        {(found) => (
          <Tabs
            tabs={{
              fields: ["Fields", <Fields key="fields" file={file} found={found} />],
              versions: ["Versions", <Versions key="versions" file={file} />],
              source: ["Source", source],
              settings: ["Report and parameters", <FileSettings key="settings" file={file} name={name} />],
            }}
          />
        )}
      </Loaded>
    </Page>
  );
}

function namesIn(fields: readonly OutlineField[]): string[] {
  return fields.flatMap(({ name, members }) => [name, ...namesIn(members)]);
}

function Fields({
  file,
  found: { definition, outline },
}: {
  file: number;
  found: GetFileResponse;
}): ReactNode {
  const change = useChangeFile(file);
  const taken = [...namesIn(outline?.fields ?? []), ...(outline?.derived.map(({ name }) => name) ?? [])];
  const actions = (
    <>
      <Action
        label="Derive descriptor"
        needs="administer"
        submit="Invert"
        lead="Users go on working while its inverted list is built."
        run={(values) => change({ case: "invert", value: { names: [values.text("statement")] } })}
      >
        <Input
          name="statement"
          label="Statement"
          className="fixed"
          placeholder="S1=AA(1,4),AB(1,8)"
          required
        />
      </Action>
      <Action
        label="Add field"
        submit="Add"
        needs="administer"
        lead="It follows the last field, so a level above 1 joins the last group. Stored records have it empty."
        run={(values) => change({ case: "addFields", value: { definitions: values.text("statements") } })}
      >
        <FieldRows taken={taken} />
      </Action>
    </>
  );
  return (
    <Panel title="Field definition table" note={`version ${definition?.fdtVersion}`} actions={actions}>
      <FieldTree outline={outline} actions={(item) => <DescriptorButton file={file} item={item} />} />
    </Panel>
  );
}

function DescriptorButton({ file, item }: { file: number; item: OutlineField | OutlineDerived }): ReactNode {
  const change = useChangeFile(file);
  const { name } = item;
  if ("kind" in item ? /field$|^constraint$/.test(item.kind) : !item.format || item.deleted) return null;
  if ("kind" in item || item.options.includes("DE")) {
    return (
      <Action
        label="Release"
        title={`Release descriptor ${name}`}
        lead="Its inverted list is dropped. The records stay."
        needs="administer"
        confirm={name}
        run={() => change({ case: "release", value: { names: [name] } })}
      />
    );
  }
  return (
    <Action
      label="Invert"
      title={`Make ${name} a descriptor`}
      lead="Users go on working while its inverted list is built."
      needs="administer"
      run={(values) =>
        change({ case: "invert", value: { names: [values.flag("unique") ? `${name},UQ` : name] } })
      }
    >
      <Check name="unique" label="Its values are unique (UQ)" />
    </Action>
  );
}
