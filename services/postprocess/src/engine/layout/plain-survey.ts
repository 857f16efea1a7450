// The survey of an image, without its record. Values that cannot change the findings are passed over.
import type { ByteString } from "@inverta/encoding";
import type { ElementaryField, FileLayout } from "@inverta/record";
import { flatImageReader, flatRecord, flatValue, placeOf, recordHolder } from "@inverta/record/flat";
import { storedPage } from "@inverta/record/values";
import { type Findings, type FindingsOf, type Look, valueLook } from "./findings.ts";
import { isFlat, type OutputField, type OutputLayout, type OutputNode, textPage } from "./model.ts";
import { notPlain, plainTextTable } from "./plain-text.ts";
import { placed } from "./values.ts";

/** Whether the findings surely allow for a value that is not empty. */
type IsKnown = (start: number, end: number) => boolean;

const { bytes, places } = flatRecord;

function isPlain(table: Uint16Array, start: number, end: number): boolean {
  let bits = 0;
  for (let at = start; at < end; at++) bits |= table[bytes[at] as number] as number;
  return bits < notPlain;
}

function knownText(layout: OutputLayout, source: ElementaryField, found: Findings): IsKnown {
  if (!isFlat(layout.format)) return () => true;
  const table = plainTextTable(
    source,
    layout.format === "fixed" ? textPage(layout, source) : storedPage(source),
  );
  const blank = storedPage(source).blank.charCodeAt(0);
  return (start, end) => end - start <= found.width && bytes[end - 1] !== blank && isPlain(table, start, end);
}

function knownPacked(found: Findings): IsKnown {
  return (start, end) => {
    const digits = 2 * (end - start) - ((bytes[start] as number) < 0x10 ? 2 : 1);
    const sign = (bytes[end - 1] as number) & 0xf;
    return digits <= found.width && (found.negative || sign === 0xc || sign === 0xf);
  };
}

function knownValues(
  layout: OutputLayout,
  field: OutputField,
  source: ElementaryField,
  found: Findings,
): IsKnown {
  switch (field.type.kind) {
    case "text":
      return knownText(layout, source, found);
    case "number":
      return source.format === "P" || source.format === "U" ? knownPacked(found) : () => false;
    case "binary":
    case "float":
      return (start, end) => end - start <= found.width;
    default:
      return () => false;
  }
}

function placeLook(
  layout: OutputLayout,
  field: OutputField,
  source: ElementaryField,
  found: Findings,
): Look<number> {
  const isKnown = knownValues(layout, field, source, found);
  const look = valueLook(layout, field, source, found);
  return (place, isn) => {
    const start = places[place] as number;
    const end = places[place + 1] as number;
    if (start === end || isKnown(start, end)) return;
    try {
      look(flatValue(source, place) ?? "", isn);
    } catch (error) {
      throw placed(error, field.name);
    }
  };
}

function holderLook(
  layout: OutputLayout,
  nodes: readonly OutputNode[],
  version: number,
  findingsOf: FindingsOf,
): Look<number> {
  const looks = nodes.flatMap((node): Look<number> | [] => {
    const source = node.versions.get(version);
    if (!source) return [];
    const [found, place, isGroup] = [findingsOf(node), placeOf(source), node.kind === "periodic"];
    const look =
      node.kind === "periodic"
        ? holderLook(layout, node.members, version, findingsOf)
        : placeLook(layout, node, source as ElementaryField, found);
    if (!node.repeats) return (holder, isn) => look(holder + place, isn);
    return (holder, isn) => {
      const count = places[holder + place + 1] as number;
      if (count > found.count) found.count = count;
      let item = places[holder + place] as number;
      for (let left = Math.min(count, node.limit); left > 0; left--) {
        look(item, isn);
        item = isGroup ? (places[item] as number) : item + 2;
      }
    };
  });
  return (holder, isn) => {
    for (const look of looks) look(holder, isn);
  };
}

/** False if the image's record must be looked at instead. */
export function imageLook(
  layout: OutputLayout,
  file: FileLayout,
  findingsOf: FindingsOf,
): (image: ByteString, isn: number) => boolean {
  const read = flatImageReader(file);
  const look = holderLook(layout, layout.nodes, file.version, findingsOf);
  return (image, isn) => {
    if (!read(image)) return false;
    look(recordHolder, isn);
    return true;
  };
}
