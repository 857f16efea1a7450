// Walks a record in the order of `columnsOf`.
import { type ElementaryField, type FieldValue, occurrencesOf, type RecordValues } from "@inverta/record";
import type { OutputField, OutputGroup, OutputNode } from "../layout/model.ts";
import { placed } from "../layout/values.ts";
import type { RowWatch } from "./row-watch.ts";

/** Each cell starts with its delimiter. */
export interface Cells {
  value(field: OutputField, source: ElementaryField): (value: FieldValue) => string;
  /** For a value that the record lacks. */
  absent(field: OutputField): string;
  count(count: number): string;
}

type Write = (holder: RecordValues) => string;

export function absentNode(node: OutputNode, cells: Cells): string {
  return (node.counted ? cells.count(0) : "") + absentItem(node, cells).repeat(node.limit);
}

export function absentItem(node: OutputNode, cells: Cells): string {
  return node.kind === "field"
    ? cells.absent(node)
    : node.members.map((one) => absentNode(one, cells)).join("");
}

function fieldWriter(field: OutputField, source: ElementaryField, cells: Cells, watch: RowWatch): Write {
  const write = watch.noticing(field, cells.value(field, source));
  const absent = cells.absent(field);
  // Most values of a typical record are empty. That is worked out once, when first met, since it may not fit.
  let empty: string | undefined;
  const cell = (value: FieldValue): string => {
    try {
      if (value !== "") return write(value);
      empty ??= write(value);
      return empty;
    } catch (error) {
      throw placed(error, field.name);
    }
  };
  const { slot } = source;
  if (!field.repeats) return (holder) => cell(holder[slot] as FieldValue);
  return (holder) => {
    const values = holder[slot] as readonly FieldValue[];
    const kept = watch.kept(field, values.length);
    let text = field.counted ? cells.count(values.length) : "";
    for (let index = 0; index < kept; index++) text += cell(values[index] as FieldValue);
    return text + absent.repeat(field.limit - kept);
  };
}

function groupWriter(group: OutputGroup, version: number, cells: Cells, watch: RowWatch): Write | undefined {
  const source = group.versions.get(version);
  if (!source) return undefined;
  const members = flatWriter(group.members, version, cells, watch);
  const absent = absentItem(group, cells);
  return (record) => {
    const occurrences = occurrencesOf(record, source);
    const kept = watch.kept(group, occurrences.length);
    let text = group.counted ? cells.count(occurrences.length) : "";
    for (let index = 0; index < kept; index++) {
      watch.occurrence = index + 1;
      text += members(occurrences[index] as RecordValues);
    }
    return text + absent.repeat(group.limit - kept);
  };
}

export function flatWriter(
  nodes: readonly OutputNode[],
  version: number,
  cells: Cells,
  watch: RowWatch,
): Write {
  const writers = nodes.map((node): Write => {
    let write: Write | undefined;
    if (node.kind === "periodic") write = groupWriter(node, version, cells, watch);
    else {
      const source = node.versions.get(version);
      write = source && fieldWriter(node, source, cells, watch);
    }
    if (write) return write;
    const absent = absentNode(node, cells);
    return () => absent;
  });
  return (holder) => {
    let text = "";
    for (const write of writers) text += write(holder);
    return text;
  };
}
