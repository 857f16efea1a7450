import {
  type ElementaryField,
  type FieldValue,
  type JsonRecord,
  type JsonValue,
  type LayoutField,
  type Meaning,
  type Naming,
  namedValueToJson,
  occurrencesOf,
  type RecordValues,
  referenceOf,
} from "@inverta/record";
import { allNodes, type OutputField, type OutputLayout, type OutputNode } from "../layout/model.ts";
import { dateReader, placed } from "../layout/values.ts";
import type { RowWriter } from "./contract.ts";
import { lineWriter } from "./lines.ts";
import type { RowWatch } from "./row-watch.ts";

/** Adds a field's keys to the object of its record, group or occurrence. */
type Put = (json: JsonRecord, holder: RecordValues) => void;

interface Version {
  readonly nodes: ReadonlyMap<LayoutField | undefined, OutputNode>;
  readonly naming: Naming;
  readonly watch: RowWatch;
}

function meaningOf({ type }: OutputField): Meaning {
  if (type.kind === "date") return type.meaning;
  if (type.kind === "logical") return type;
  return type.kind === "number" && type.decimals > 0
    ? { kind: "decimal", decimals: type.decimals }
    : { kind: "stored" };
}

function valueWriter(field: OutputField, source: ElementaryField): (value: FieldValue) => JsonValue {
  const meaning = meaningOf(field);
  const readDate = field.type.kind === "date" ? dateReader(field.type, source) : undefined;
  return (value) => {
    try {
      const reference = source.chunked ? referenceOf(value) : undefined;
      if (reference) return { largeObject: { ...reference } };
      return (value === null ? undefined : readDate?.(value)) ?? namedValueToJson(source, meaning, value);
    } catch (error) {
      throw placed(error, field.name);
    }
  };
}

function objectOf(puts: readonly Put[], holder: RecordValues, json: JsonRecord = {}): JsonRecord {
  for (const put of puts) put(json, holder);
  return json;
}

function putsOf(fields: readonly LayoutField[], version: Version): Put[] {
  const { nodes, naming, watch } = version;
  return fields.flatMap((source): Put | [] => {
    if (source.kind === "group") {
      const { key } = naming.nameOf(source.name);
      const members = putsOf(source.members, version);
      if (members.length === 0) return [];
      return (json, holder) => {
        json[key] = objectOf(members, holder);
      };
    }
    const node = nodes.get(source);
    if (!node) return [];
    const key = node.name;
    const putList = <Item>(
      json: JsonRecord,
      items: readonly Item[],
      write: (item: Item, index: number) => JsonValue,
    ): void => {
      if (node.counted) json[`C*${key}`] = items.length;
      const kept = watch.kept(node, items.length);
      json[key] = (kept < items.length ? items.slice(0, kept) : items).map(write);
    };
    if (source.kind === "periodic") {
      const members = putsOf(source.members, version);
      const write = (occurrence: RecordValues, index: number): JsonValue => {
        watch.occurrence = index + 1;
        return objectOf(members, occurrence);
      };
      return (json, record) => putList(json, occurrencesOf(record, source), write);
    }
    if (node.kind !== "field") return [];
    const write = valueWriter(node, source);
    if (source.multiple) return (json, holder) => putList(json, holder[source.slot] as FieldValue[], write);
    return (json, holder) => {
      json[key] = write(holder[source.slot] as FieldValue);
    };
  });
}

/** A row has the fields and groups of the FDT version that wrote it, under the names of the newest DDM. */
export function jsonLinesWriter(layout: OutputLayout, naming: Naming, watch: RowWatch): RowWriter {
  const { file, lineEnd } = layout;
  const line = watch.rows(({ layout: { version, fields } }) => {
    const nodes = new Map(allNodes(layout.nodes).map((node) => [node.versions.get(version), node] as const));
    const puts = putsOf(fields, { nodes, naming, watch });
    return ({ flag, isn, record }) =>
      JSON.stringify({ flag, file, isn, record: objectOf(puts, record, { ISN: isn }) }) + lineEnd;
  });
  return lineWriter(line, (text) => Buffer.from(text));
}
