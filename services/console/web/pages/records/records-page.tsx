import type { FindRecordsResponse, Outline, OutlineField } from "@inverta/api/console/v1/console";
import type { ReactNode } from "react";
import { Link, Redirect, useLocation } from "wouter";
import { api } from "../../api/clients.ts";
import { leavesOf, useFile } from "../../api/files.ts";
import { useRead } from "../../api/reading.ts";
import { numberIn, useDatabase, useParameters } from "../../shell/address.ts";
import { Action } from "../../ui/actions.tsx";
import { Options, TextArea, WholeNumber } from "../../ui/fields.tsx";
import { FileField, useFileChoices } from "../../ui/file-fields.tsx";
import { Form } from "../../ui/form.tsx";
import { count, counted } from "../../ui/format.ts";
import { Page, Panel } from "../../ui/layout.tsx";
import { Empty, Loaded } from "../../ui/states.tsx";
import { type Column, Table } from "../../ui/table.tsx";
import { isRecord, type Json, type JsonRecord, visible } from "./record-values.tsx";
import { conditionsIn, criteriaOf, SearchForm } from "./search-form.tsx";

const PAGE_RECORDS = 25;
const PAGE_MAX = 1_000_000;

export function RecordsPage({ file }: { file: number }): ReactNode {
  const [, navigate] = useLocation();
  const choices = useFileChoices();
  const read = useFile(file);
  if (!file)
    return choices?.[0] ? (
      <Redirect to={`/records/${choices[0][0]}`} replace />
    ) : (
      <ChooseFile hasNone={Boolean(choices)} />
    );
  const actions = (
    <>
      {choices && (
        <select
          aria-label="File"
          value={file}
          onChange={({ target }) => navigate(`/records/${target.value}`)}
        >
          <Options choices={choices} />
        </select>
      )}
      <Link href={`/files/${file}`} className="button">
        Fields
      </Link>
      <Action
        label="Go to ISN"
        submit="Open"
        needs="read"
        file={file}
        run={(values) => navigate(`/records/${file}/${values.number("isn")}`)}
      >
        <WholeNumber name="isn" label="ISN" min={1} required hint="A deleted record still has its history." />
      </Action>
      {read.data && <Store file={file} fields={read.data.outline?.fields ?? []} />}
    </>
  );
  return (
    <Page title={`Records of ${read.data?.definition?.name ?? `file ${file}`}`} actions={actions}>
      <Loaded read={read}>
        {({ outline }) => (
          <>
            <Panel padded>
              <SearchForm outline={outline} />
            </Panel>
            <Results file={file} outline={outline} />
          </>
        )}
      </Loaded>
    </Page>
  );
}

function ChooseFile({ hasNone }: { hasNone: boolean }): ReactNode {
  const [, navigate] = useLocation();
  return (
    <Page title="Records">
      <Panel padded>
        {hasNone ? (
          <Empty>
            This database has no files yet. <Link href="/files/new">Define one</Link>.
          </Empty>
        ) : (
          <Form submit="Open" onSubmit={(values) => navigate(`/records/${values.number("file")}`)}>
            <FileField />
          </Form>
        )}
      </Panel>
    </Page>
  );
}

/** An empty record, to fill in. System fields and large objects are left out. */
function templateOf(fields: readonly OutlineField[]): JsonRecord {
  const offered = fields.filter(
    ({ deleted, options }) => !deleted && !options.some((option) => /^(SY|LB)/.test(option)),
  );
  return Object.fromEntries(
    offered.map(({ key, format, naturalFormat, options, members }): [string, Json] => {
      const has = (name: string): boolean => options.some((option) => option.startsWith(name));
      if (!format) return [key, has("PE") ? [templateOf(members)] : templateOf(members)];
      if (has("MU")) return [key, []];
      if (has("NC") && !has("NN")) return [key, null];
      return [
        key,
        naturalFormat === "L" ? false : /[AW]/.test(format) || /^[DT]$/.test(naturalFormat) ? "" : 0,
      ];
    }),
  );
}

function Store({ file, fields }: { file: number; fields: readonly OutlineField[] }): ReactNode {
  const database = useDatabase();
  const [, navigate] = useLocation();
  return (
    <Action
      label="Store record"
      submit="Store"
      needs="update"
      file={file}
      isPrimary
      run={async (values) => {
        const { isn } = await api.console.changeRecord({ database, file, fieldsJson: values.text("record") });
        navigate(`/records/${file}/${isn}`);
        return `the record is stored as ISN ${isn}`;
      }}
    >
      <TextArea
        name="record"
        label="Record"
        rows={16}
        required
        defaultValue={JSON.stringify(templateOf(fields), null, 2)}
        hint="As JSON. Fields that are left out stay empty."
      />
    </Action>
  );
}

/** A column for each field, but one for a whole periodic group. */
function columnsOf(
  fields: readonly OutlineField[],
  holderIn: (record: JsonRecord) => Json | undefined,
): Column<JsonRecord>[] {
  return fields.flatMap((field): Column<JsonRecord>[] => {
    const { key, format, options, members, deleted } = field;
    // Such a group is not read, and its other fields would pass for empty.
    if (deleted || leavesOf([field]).some((leaf) => leaf.options.includes("LB"))) return [];
    const valueIn = (record: JsonRecord): Json | undefined => {
      const holder = holderIn(record);
      return isRecord(holder) ? holder[key] : undefined;
    };
    if (!format && !options.some((option) => option.startsWith("PE"))) return columnsOf(members, valueIn);
    return [
      [key, (record) => <Brief value={valueIn(record)} />, /^[PUFG]$/.test(format) ? "number" : undefined],
    ];
  });
}

function Brief({ value }: { value: Json | undefined }): ReactNode {
  if (value === null) return <em className="muted">null</em>;
  const items = [value ?? []].flat();
  if (items.some(isRecord)) return <span className="muted">{counted(items.length, "occurrence")}</span>;
  const [first = "", ...others] = items.map((item) => visible(String(item)));
  return (
    <>
      <span className="cut">{first}</span>
      {others.length > 0 && (
        <span className="muted" title={others.join("\n")}>
          {" "}
          +{others.length}
        </span>
      )}
    </>
  );
}

function Results({ file, outline }: { file: number; outline: Outline | undefined }): ReactNode {
  const database = useDatabase();
  const [parameters, setParameters] = useParameters();
  const page = numberIn(parameters.get("page"), PAGE_MAX) || 1;
  const order = parameters.get("order") ?? "";
  const offset = (page - 1) * PAGE_RECORDS;
  const criteriaJson = criteriaOf(conditionsIn(parameters), outline);
  const request = {
    database,
    file,
    criteriaJson,
    orderBy: order.replace(/^-/, ""),
    descending: order.startsWith("-"),
    offset,
    limit: PAGE_RECORDS,
  };
  const read = useRead(["records", request], (options) => api.console.findRecords(request, options), {
    timeoutMs: 300_000,
  });
  const rangeOf = ({ recordsJson: { length }, count: matches }: FindRecordsResponse): string =>
    length === 0
      ? ""
      : `${count(offset + 1)} to ${count(offset + length)}${matches === undefined ? "" : ` of ${count(matches)}`}`;
  const turns = (
    <>
      <button type="button" disabled={page === 1} onClick={() => setParameters({ page: page - 1 })}>
        Previous
      </button>
      <button
        type="button"
        disabled={read.data?.hasMore === false}
        onClick={() => setParameters({ page: page + 1 })}
      >
        Next
      </button>
    </>
  );
  return (
    <Panel
      title={criteriaJson ? "Found" : "All records"}
      note={read.data && rangeOf(read.data)}
      actions={turns}
    >
      <Loaded read={read}>
        {({ recordsJson }) => (
          <Table
            rows={recordsJson.map((json): JsonRecord => JSON.parse(json))}
            empty={
              page > 1
                ? "There are no more records."
                : criteriaJson
                  ? "No record matches."
                  : "The file is empty."
            }
            columns={[
              ["ISN", ({ ISN }) => <Link href={`/records/${file}/${ISN}`}>{String(ISN)}</Link>],
              ...columnsOf(outline?.fields ?? [], (record) => record),
            ]}
          />
        )}
      </Loaded>
    </Panel>
  );
}
