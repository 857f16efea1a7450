import { type ReactNode, useCallback, useState } from "react";
import { useLocation } from "wouter";
import { api } from "../../api/clients.ts";
import { useFiles } from "../../api/files.ts";
import { useRead } from "../../api/reading.ts";
import { useDatabase } from "../../shell/address.ts";
import { useLack } from "../../ui/actions.tsx";
import { Input, Row, WholeNumber } from "../../ui/fields.tsx";
import { Form, type Values } from "../../ui/form.tsx";
import { Callouts, Page, Panel, Tabs } from "../../ui/layout.tsx";
import { useSettled } from "../../ui/settled.ts";
import { Empty, Loaded } from "../../ui/states.tsx";
import { DefinitionInput } from "./definition-input.tsx";
import { FieldRows } from "./field-rows.tsx";
import { FieldTree } from "./field-tree.tsx";

const none: Uint8Array = new Uint8Array();
let lastRevision = 0;

export function DefinePage(): ReactNode {
  return (
    <Page title="Define a file" parent={["Files", "/files"]}>
      <Tabs
        tabs={{
          text: ["From an FDT or DDM", <Definition key="text" isByField={false} />],
          fields: ["Field by field", <Definition key="fields" isByField />],
        }}
      />
    </Page>
  );
}

function Definition({ isByField }: { isByField: boolean }): ReactNode {
  const database = useDatabase();
  const [, navigate] = useLocation();
  const [input, setInput] = useState({ fdt: none, ddm: none, revision: 0 });
  const change = useCallback(
    (part: object) => setInput((old) => ({ ...old, ...part, revision: ++lastRevision })),
    [],
  );
  const takeStatements = useCallback(
    (text: string) => change({ fdt: new TextEncoder().encode(text) }),
    [change],
  );
  const { revision, fdt, ddm } = useSettled(input);
  const isGiven = fdt.length + ddm.length > 0;
  const preview = useRead(
    ["definition", revision],
    (options) => api.console.readDefinition({ fdt, ddm }, options),
    { enabled: isGiven },
  );
  const taken = useFiles().data?.files.map(({ definition }) => definition?.file) ?? [];
  let free = preview.data?.file || 1;
  while (taken.includes(free)) free++;

  const define = async (values: Values): Promise<string> => {
    const read = await api.console.readDefinition({ fdt: input.fdt, ddm: input.ddm });
    const [file, name] = [values.number("file") || free, values.text("name") || read.name];
    if (!name) throw new Error("give the file a name");
    const codePage = values.number("codePage") || read.codePage;
    await api
      .nucleus(database)
      .defineFile({ file, name, codePage, fdt: read.fdt, ddm: read.ddm, parameters: read.parameters });
    navigate(`/files/${file}`);
    return `file ${file} is defined`;
  };
  return (
    <div className="columns">
      <Panel title="Definition" padded>
        <Form submit="Define" onSubmit={define} obstacle={useLack("administer")}>
          <Row>
            <Input name="name" label="Name" maxLength={32} placeholder={preview.data?.name} />
            <WholeNumber name="file" label="File number" min={1} max={32_000} placeholder={String(free)} />
            <WholeNumber
              name="codePage"
              label="Code page"
              placeholder={String(preview.data?.codePage || "the edition's")}
            />
          </Row>
          {isByField ? (
            <FieldRows onChange={takeStatements} />
          ) : (
            <>
              <DefinitionInput
                label="FDT"
                placeholder={"1,AA,8,A,DE,UQ\n1,AB,20,A,NU\n\nor an ADACMP deck, or a listing"}
                onChange={(content) => change({ fdt: content })}
              />
              <DefinitionInput
                label="DDM"
                placeholder="Optional, for long names. Alone, it stands for the FDT too."
                onChange={(content) => change({ ddm: content })}
              />
            </>
          )}
        </Form>
      </Panel>
      <Panel title="Preview">
        {isGiven ? (
          <Loaded read={preview}>
            {({ outline, notes }) => (
              <>
                <Callouts tone="warn" lines={notes} />
                <FieldTree outline={outline} />
              </>
            )}
          </Loaded>
        ) : (
          <Empty>The fields appear here as you enter them.</Empty>
        )}
      </Panel>
    </div>
  );
}
