// The pass over the rows that decides what the options leave open.
import { type ByteString, utf8 } from "@inverta/encoding";
import { type FieldValue, type FileLayout, occurrencesOf, type RecordValues } from "@inverta/record";
import { type Findings, type FindingsOf, type Look, valueLook } from "./findings.ts";
import { allNodes, isFlat, type OutputField, type OutputLayout, type OutputNode } from "./model.ts";
import { imageLook } from "./plain-survey.ts";
import { unsafeInFixedRows } from "./row-syntax.ts";
import { escapeText, inRecord, placed } from "./values.ts";

export interface SurveyedRow {
  readonly isn: number;
  readonly user: string;
  readonly layout: FileLayout;
  readonly record: RecordValues;
  readonly image?: ByteString | undefined;
}

export function userText(user: string): string {
  return unsafeInFixedRows.test(user) ? escapeText(user) : user;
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

function rowLook(layout: OutputLayout, file: FileLayout, findingsOf: FindingsOf): (row: SurveyedRow) => void {
  const lookAtImage = imageLook(layout, file, findingsOf);
  const looks = nodeLooks(layout, layout.nodes, file.version, findingsOf);
  return (row) => {
    const { image, isn } = row;
    try {
      if (image !== undefined && lookAtImage(image, isn)) return;
      const { record } = row;
      for (const look of looks) look(record, isn);
    } catch (error) {
      throw inRecord(error, layout.file, isn);
    }
  };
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
  const looksByVersion = new Map<number, (row: SurveyedRow) => void>();
  let userWidth = layout.userWidth;
  let lastUser = "";
  for await (const batch of rows) {
    for (const row of batch) {
      let look = looksByVersion.get(row.layout.version);
      if (!look) {
        look = rowLook(layout, row.layout, findingsOf);
        looksByVersion.set(row.layout.version, look);
      }
      look(row);
      if (row.user === lastUser) continue;
      lastUser = row.user;
      const text = userText(row.user);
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
