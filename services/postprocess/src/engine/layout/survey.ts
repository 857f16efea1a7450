// The pass over the rows that decides what the options leave open.
import { type ByteString, type CodePage, utf8 } from "@inverta/encoding";
import {
  type ElementaryField,
  type FieldValue,
  type FileLayout,
  occurrencesOf,
  type RecordValues,
  valueToJson,
} from "@inverta/record";
import { allNodes, isFlat, type OutputField, type OutputLayout, type OutputNode } from "./model.ts";
import { unsafeInFixedRows } from "./row-syntax.ts";
import { dateReader, escapeText, inRecord, logicalReader, placed } from "./values.ts";

export interface SurveyedRow {
  readonly isn: number;
  readonly user: string;
  readonly layout: FileLayout;
  readonly record: RecordValues;
}

interface Findings {
  count: number;
  width: number;
  escapedWidth: number;
  negative: boolean;
  unsafe: boolean;
  /** The first ISN whose value is not the date or logical value that the DDM promises. */
  unreadableAt?: number;
}

type FindingsOf = (node: OutputNode) => Findings;
type Look<Value> = (value: Value, isn: number) => void;

/** Native W values stay in UTF-8, whatever the page of the rest. */
export function textPage({ options, page }: OutputLayout, { format }: ElementaryField): CodePage {
  return options.native && format === "W" ? utf8 : page;
}

export function userText(user: string): string {
  return unsafeInFixedRows.test(user) ? escapeText(user) : user;
}

function textLook(layout: OutputLayout, source: ElementaryField, found: Findings): Look<ByteString> {
  const { format, unsafeText } = layout;
  const inBytes = format === "fixed" && textPage(layout, source) === utf8;
  return (value) => {
    const text = String(valueToJson(source, value));
    const width = inBytes ? Buffer.byteLength(text) : text.length;
    if (width > found.width) found.width = width;
    let escapedWidth = width;
    if (text.includes("\\") || unsafeInFixedRows.test(text)) {
      found.unsafe ||= unsafeText?.test(text) ?? false;
      escapedWidth = inBytes ? Buffer.byteLength(escapeText(text)) : escapeText(text).length;
    }
    if (escapedWidth > found.escapedWidth) found.escapedWidth = escapedWidth;
  };
}

function storedLook(
  layout: OutputLayout,
  field: OutputField,
  source: ElementaryField,
  found: Findings,
): Look<ByteString> {
  switch (field.storedType.kind) {
    case "text":
      return isFlat(layout.format) ? textLook(layout, source, found) : () => {};
    case "number":
      return (value) => {
        const units = String(valueToJson(source, value));
        const negative = units.startsWith("-");
        found.negative ||= negative;
        found.width = Math.max(found.width, units.length - (negative ? 1 : 0));
      };
    default:
      return (value) => {
        found.width = Math.max(found.width, value.length);
      };
  }
}

function valueLook(
  layout: OutputLayout,
  field: OutputField,
  source: ElementaryField,
  found: Findings,
): Look<ByteString> {
  const look = storedLook(layout, field, source, found);
  const { type } = field;
  if (type.kind !== "date" && type.kind !== "logical") return look;
  const read = type.kind === "date" ? dateReader(type, source) : logicalReader(source);
  return (value, isn) => {
    look(value, isn);
    if (read(value) === undefined) found.unreadableAt ??= isn;
  };
}

function nodeLooks(
  layout: OutputLayout,
  nodes: readonly OutputNode[],
  version: number,
  findingsOf: FindingsOf,
): Look<RecordValues>[] {
  return nodes.flatMap((node): Look<RecordValues> | [] => {
    const found = findingsOf(node);
    const lookAtEach = <Item>(items: readonly Item[], look: Look<Item>, isn: number): void => {
      if (items.length > found.count) found.count = items.length;
      const kept = Math.min(items.length, node.limit);
      for (let index = 0; index < kept; index++) look(items[index] as Item, isn);
    };
    if (node.kind === "periodic") {
      const group = node.versions.get(version);
      const members = nodeLooks(layout, node.members, version, findingsOf);
      const look: Look<RecordValues> = (occurrence, isn) => {
        for (const member of members) member(occurrence, isn);
      };
      return group ? (record, isn) => lookAtEach(occurrencesOf(record, group), look, isn) : [];
    }
    const source = node.versions.get(version);
    if (!source) return [];
    const lookAtValue = valueLook(layout, node, source, found);
    const look: Look<FieldValue> = (value, isn) => {
      try {
        if (value) lookAtValue(value, isn);
      } catch (error) {
        throw placed(error, node.name);
      }
    };
    if (!node.repeats) return (holder, isn) => look(holder[source.slot] as FieldValue, isn);
    return (holder, isn) => lookAtEach(holder[source.slot] as FieldValue[], look, isn);
  });
}

/** Gives how the field departs from its definition. */
function settleField(field: OutputField, found: Findings, { format }: OutputLayout): string[] {
  const departures: string[] = [];
  if (found.unreadableAt !== undefined) {
    const promised = field.type.kind === "date" ? field.type.parts : "logical value";
    departures.push(`is written as stored, since ISN ${found.unreadableAt} holds no ${promised} there`);
    field.type = field.storedType;
    field.asStored = true;
    field.mask = undefined;
  }
  if (field.type !== field.storedType || field.mask) return departures;
  if (field.open.escape && found.unsafe) {
    field.escaped = true;
    departures.push(
      "holds control characters or trailing blanks, so these and backslashes are written as \\uXXXX",
    );
  }
  if (field.open.sign && found.negative) {
    field.signed = true;
    departures.push("holds negative values, so it starts with a sign");
  }
  const width = field.escaped ? found.escapedWidth : found.width;
  if (field.open.width && width > field.width) {
    const unit = field.type.kind === "number" ? "digits" : "bytes";
    if (format === "fixed" && field.definition.length > 0)
      departures.push(`is widened from ${field.width} to ${width} ${unit}`);
    field.width = width;
  }
  return departures;
}

/** Lets the layout grow until it holds every row, and warns of that. */
export async function survey(
  layout: OutputLayout,
  rows: AsyncIterable<readonly SurveyedRow[]>,
): Promise<void> {
  const findings = new Map<OutputNode, Findings>();
  // A field that is empty everywhere still gets one column.
  const nothing = { count: 1, width: 0, escapedWidth: 0, negative: false, unsafe: false };
  const findingsOf: FindingsOf = (node) => {
    const found = findings.get(node) ?? { ...nothing };
    findings.set(node, found);
    return found;
  };
  const looksByVersion = new Map<number, Look<RecordValues>[]>();
  let userWidth = layout.userWidth;
  for await (const batch of rows) {
    for (const {
      layout: { version },
      record,
      isn,
      user,
    } of batch) {
      let looks = looksByVersion.get(version);
      if (!looks) {
        looks = nodeLooks(layout, layout.nodes, version, findingsOf);
        looksByVersion.set(version, looks);
      }
      try {
        for (const look of looks) look(record, isn);
      } catch (error) {
        throw inRecord(error, layout.file, isn);
      }
      const text = userText(user);
      userWidth = Math.max(userWidth, layout.page === utf8 ? Buffer.byteLength(text) : text.length);
    }
  }
  if (layout.format === "fixed" && layout.options.userWidth === 0 && userWidth > layout.userWidth) {
    layout.warnings.push(`USER is widened from ${layout.userWidth} to ${userWidth} bytes`);
    layout.userWidth = userWidth;
  }
  for (const node of allNodes(layout.nodes)) {
    if (isFlat(layout.format) && !Number.isFinite(node.limit)) node.limit = findingsOf(node).count;
    if (node.kind === "periodic") continue;
    layout.warnings.push(...settleField(node, findingsOf(node), layout).map((how) => `${node.name} ${how}`));
  }
}
