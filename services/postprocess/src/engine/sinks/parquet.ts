import { type FieldValue, occurrencesOf, type RecordValues } from "@inverta/record";
import { ByteWriter, ParquetWriter } from "hyparquet-writer";
import type { OutputField, OutputLayout, OutputNode } from "../layout/model.ts";
import { anyName, NameGiver } from "../layout/names.ts";
import { placed } from "../layout/values.ts";
import type { Row, RowWriter } from "./contract.ts";
import { parquetForm, parquetValue, type SchemaElement, textType, timestampType } from "./parquet-values.ts";
import type { RowWatch } from "./row-watch.ts";

/** A top-level column, or a member of an occurrence's struct. */
interface Member {
  readonly name: string;
  readonly schema: readonly SchemaElement[];
  compile(version: number): (holder: RecordValues) => unknown;
}

interface Writing {
  readonly watch: RowWatch;
  /** Roughly what the values of the open row group take on the heap. */
  heldBytes: number;
}

/** Each column of each row group stays on the heap for the footer, so wide files get fewer and larger groups. */
const rowGroupBytes = { min: 6 * 1024 * 1024, perColumn: 96 * 1024, max: 32 * 1024 * 1024 };
const rowGroupRowsMax = 100_000;
const valueOverheadBytes = 24;
const listOverheadBytes = 64;

function listSchema(name: string, element: readonly SchemaElement[]): SchemaElement[] {
  return [
    {
      name,
      repetition_type: "OPTIONAL",
      converted_type: "LIST",
      logical_type: { type: "LIST" },
      num_children: 1,
    },
    { name: "list", repetition_type: "REPEATED", num_children: 1 },
    ...element,
  ];
}

function fieldMember(name: string, field: OutputField, writing: Writing): Member {
  const element: SchemaElement = { name, repetition_type: "OPTIONAL", ...parquetForm(field).type };
  return {
    name,
    schema: field.repeats ? listSchema(name, [{ ...element, name: "element" }]) : [element],
    compile(version) {
      const source = field.versions.get(version);
      if (!source) return () => null;
      const convert = parquetValue(field, source);
      const write = writing.watch.noticing(field, (value) => {
        writing.heldBytes += valueOverheadBytes + (value?.length ?? 0) * 2;
        try {
          return value === null ? null : convert(value);
        } catch (error) {
          throw placed(error, field.name);
        }
      });
      if (!field.repeats) return (holder) => write(holder[source.slot] as FieldValue);
      return (holder) => {
        const values = holder[source.slot] as readonly FieldValue[];
        writing.heldBytes += listOverheadBytes;
        return values.slice(0, writing.watch.kept(field, values.length)).map(write);
      };
    },
  };
}

function nodeMember(name: string, node: OutputNode, writing: Writing): Member {
  if (node.kind === "field") return fieldMember(name, node, writing);
  const members = membersOf(node.members, new NameGiver(anyName), writing);
  const struct: SchemaElement = {
    name: "element",
    repetition_type: "OPTIONAL",
    num_children: members.length,
  };
  return {
    name,
    schema: listSchema(name, [struct, ...members.flatMap(({ schema }) => schema)]),
    compile(version) {
      const source = node.versions.get(version);
      if (!source) return () => null;
      const writers = members.map((member) => [member.name, member.compile(version)] as const);
      return (record) => {
        const occurrences = occurrencesOf(record, source);
        writing.heldBytes += listOverheadBytes * (occurrences.length + 1);
        return occurrences.slice(0, writing.watch.kept(node, occurrences.length)).map((occurrence, index) => {
          writing.watch.occurrence = index + 1;
          const struct: Record<string, unknown> = {};
          for (const [key, write] of writers) struct[key] = write(occurrence);
          return struct;
        });
      };
    },
  };
}

function countMember(name: string, node: OutputNode): Member {
  return {
    name,
    schema: [{ name, type: "INT32", repetition_type: "REQUIRED" }],
    compile(version) {
      const slot = node.versions.get(version)?.slot;
      return (holder) => (slot === undefined ? 0 : holder[slot]?.length);
    },
  };
}

function membersOf(nodes: readonly OutputNode[], names: NameGiver, writing: Writing): Member[] {
  return nodes.flatMap((node) => [
    ...(node.counted ? [countMember(names.give(`C*${node.name}`, node.key), node)] : []),
    nodeMember(names.give(node.name, node.key), node, writing),
  ]);
}

function headerOf({ file, options }: OutputLayout): [SchemaElement, (row: Row) => unknown][] {
  const shiftMicros = BigInt(options.timeDifferentialMinutes) * 60_000_000n;
  return [
    [{ name: "flag", ...textType }, ({ flag }) => flag],
    [{ name: "file", type: "INT32" }, () => file],
    [{ name: "isn", type: "INT64" }, ({ isn }) => BigInt(isn)],
    [{ name: "sequence", type: "INT64" }, ({ sequence }) => BigInt(sequence)],
    [
      { name: "changed_at", ...timestampType(shiftMicros === 0n) },
      (row) => BigInt(Math.floor(row.timeMicros)) + shiftMicros,
    ],
  ];
}

export function parquetWriter(layout: OutputLayout, watch: RowWatch): RowWriter {
  const writing: Writing = { watch, heldBytes: 0 };
  const header = headerOf(layout);
  const headerNames = header.map(([{ name }]) => name);
  const members = membersOf(layout.nodes, new NameGiver(anyName, headerNames), writing);
  const names = [...headerNames, ...members.map(({ name }) => name)];
  const schema: SchemaElement[] = [
    { name: "root", num_children: names.length },
    ...header.map(([element]): SchemaElement => ({ ...element, repetition_type: "REQUIRED" })),
    ...members.flatMap((member) => member.schema),
  ];
  const bytes = new ByteWriter();
  // Statistics stay in memory until the footer is written, so only the ISN, by which rows are sorted, gets them.
  const file = new ParquetWriter({ writer: bytes, schema, statistics: false });
  const columns = names.map((name) => ({
    name,
    data: [] as unknown[],
    statistics: name === "isn",
    offsetIndex: false,
  }));
  const { min, perColumn, max } = rowGroupBytes;
  const heldBytesMax = Math.min(max, Math.max(min, schema.length * perColumn));
  let heldRows = 0;
  const add = watch.rows(({ layout: { version } }) => {
    const fields = members.map((member) => member.compile(version));
    return (row) => {
      let column = 0;
      for (const [, write] of header) columns[column++]?.data.push(write(row));
      for (const write of fields) columns[column++]?.data.push(write(row.record));
      writing.heldBytes += header.length * valueOverheadBytes;
    };
  });
  const writeGroup = (): void => {
    if (heldRows > 0) file.write({ columnData: columns, rowGroupSize: heldRows });
    for (const column of columns) column.data = [];
    heldRows = 0;
    writing.heldBytes = 0;
  };
  const takeBytes = (): Uint8Array => {
    const part = bytes.getBytes().slice();
    bytes.index = 0;
    return part;
  };
  return {
    *write(rows) {
      for (const row of rows) {
        add(row);
        if (++heldRows < rowGroupRowsMax && writing.heldBytes < heldBytesMax) continue;
        writeGroup();
        yield takeBytes();
      }
    },
    *end() {
      writeGroup();
      file.finish();
      yield takeBytes();
    },
  };
}
