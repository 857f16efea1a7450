// The fields of a fixed-length row, from the image straight into bytes. `flatWriter` defines them, and names faults.
import { type ByteString, fromByteString } from "@inverta/encoding";
import type { ElementaryField, FileLayout } from "@inverta/record";
import { flatImageReader, flatRecord, flatValue, gaveUp, placeOf, recordHolder } from "@inverta/record/flat";
import { valueBytes } from "../layout/columns.ts";
import type { OutputField, OutputLayout, OutputNode } from "../layout/model.ts";
import { absentItem, absentNode, type Cells } from "./flatten.ts";
import { putOf } from "./plain-values.ts";
import { copy, rowBytes } from "./row-bytes.ts";

export interface FixedCells extends Cells {
  /** What comes before a value that is not null. */
  start(field: OutputField): ByteString;
}

/** Writes what the flat record has at a place or in a holder. Gives the end, or `gaveUp`. */
type Write = (place: number, at: number) => number;

const { places } = flatRecord;

function valueWriter(
  field: OutputField,
  source: ElementaryField,
  layout: OutputLayout,
  cells: FixedCells,
): Write {
  const put = putOf(field, source, layout);
  const cell = cells.value(field, source);
  const [before, length] = [fromByteString(cells.start(field)), valueBytes(field, layout)];
  return (place, at) => {
    const start = places[place] as number;
    const end = at + before.length + length;
    if (put && (start > 0 || !source.nullable) && put(start, places[place + 1] as number, copy(before, at)))
      return end;
    try {
      const text = cell(flatValue(source, place));
      return text.length === end - at ? at + rowBytes.write(text, at, "latin1") : gaveUp;
    } catch {
      return gaveUp;
    }
  };
}

function nodeWriter(node: OutputNode, version: number, layout: OutputLayout, cells: FixedCells): Write {
  const source = node.versions.get(version);
  if (!source) {
    const absent = fromByteString(absentNode(node, cells));
    return (_, at) => copy(absent, at);
  }
  const [place, isGroup, { limit, counted }] = [placeOf(source), node.kind === "periodic", node];
  const write =
    node.kind === "periodic"
      ? holderWriter(node.members, version, layout, cells)
      : valueWriter(node, source as ElementaryField, layout, cells);
  if (!node.repeats) return (holder, at) => write(holder + place, at);
  const absent = fromByteString(absentItem(node, cells));
  const counts: Uint8Array[] = [];
  return (holder, from) => {
    const count = places[holder + place + 1] as number;
    if (count > limit) return gaveUp;
    if (counted) counts[count] ??= fromByteString(cells.count(count));
    let at = counted ? copy(counts[count] as Uint8Array, from) : from;
    let item = places[holder + place] as number;
    for (let index = 0; index < count && at !== gaveUp; index++) {
      at = write(item, at);
      item = isGroup ? (places[item] as number) : item + 2;
    }
    for (let index = count; index < limit && at !== gaveUp; index++) at = copy(absent, at);
    return at;
  };
}

function holderWriter(
  nodes: readonly OutputNode[],
  version: number,
  layout: OutputLayout,
  cells: FixedCells,
): Write {
  const writers = nodes.map((node) => nodeWriter(node, version, layout, cells));
  return (holder, from) => {
    let at = from;
    for (const write of writers) {
      at = write(holder, at);
      if (at === gaveUp) break;
    }
    return at;
  };
}

/** Writes into `rowBytes`. Gives up on a row with a reference, a fault or more occurrences than are kept. */
export function plainRowWriter(
  layout: OutputLayout,
  file: FileLayout,
  cells: FixedCells,
): (image: ByteString, at: number) => number {
  const read = flatImageReader(file);
  const write = holderWriter(layout.nodes, file.version, layout, cells);
  return (image, at) => (read(image) ? write(recordHolder, at) : gaveUp);
}
