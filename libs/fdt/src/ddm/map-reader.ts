// Adabas Maps, the JSON in which the vendor's Java and Go clients keep long names.
import { InputError, quoteInput } from "@inverta/encoding";
import { member, parseJson, textMember } from "../json-text.ts";
import { noteAt, upperCase } from "../source-text.ts";
import { type EntryCells, EntryList } from "./entry-list.ts";
import { longNameLengthMax, mapType } from "./model.ts";

interface MapField {
  readonly line: number;
  readonly cells: EntryCells;
}

const groupTypes: Readonly<Record<string, string>> = { GROUP: "G", PERIOD_GROUP: "P" };

/** The line of each field, in the order of the text. */
function fieldLines(text: string): number[] {
  return text
    .split("\n")
    .flatMap((line, index) => line.match(/"ShortName"\s*:/gi)?.map(() => index + 1) ?? []);
}

function cellsOf(field: unknown): EntryCells {
  const fieldType = textMember(field, "FieldType");
  const group = groupTypes[upperCase(fieldType)] ?? "";
  const type = /[a-z]/.test(fieldType) ? group.toLowerCase() : group;
  const decimals = Number(/fractionalshift *= *(\d+)/i.exec(textMember(field, "ContentType"))?.[1] ?? 0);
  // A length of -1 stands for the FDT's.
  const length = Math.max(Number(textMember(field, "FormatLength")), 0);
  const format = type ? "" : textMember(field, "FormatType");
  return {
    type,
    level: "1",
    name: textMember(field, "ShortName"),
    longName: textMember(field, "LongName"),
    // Only N and P can carry decimals, whatever kind of integer is stored.
    format: decimals > 0 && /^[IB]$/i.test(format) ? "P" : format,
    length: type ? "" : `${Math.max(length - decimals, 0)}.${decimals}`,
    suppression: "",
    descriptor: "",
    remark: "",
  };
}

/** A Map made from a DDM has lengths for all stored fields, and ends with the derived ones, which have none. */
function firstDerived(fields: readonly MapField[]): number {
  const lacksLength = ({ cells }: MapField): boolean => /^A0\.0$/i.test(cells.format + cells.length);
  const first = fields.findIndex(lacksLength);
  return first > 0 && fields.slice(first).every(lacksLength) ? first : fields.length;
}

function addFields(list: EntryList, listed: readonly MapField[]): void {
  const fields: MapField[] = [];
  for (const field of listed) {
    const last = fields.at(-1);
    // An MU field comes twice: as the list, and as its element.
    if (last?.cells.name === field.cells.name && last.cells.longName === field.cells.longName)
      fields[fields.length - 1] = { ...last, cells: { ...last.cells, type: last.cells.type || "M" } };
    else fields.push(field);
  }
  const derivedFrom = firstDerived(fields);
  for (const [index, { line, cells }] of fields.entries()) {
    const words = cells.longName.match(/[\p{L}\p{M}\p{N}#$@&+_/.-]+/gu) ?? [cells.name];
    const longName = words
      .join("-")
      .replace(/^(?=[\p{N}_/.-])/u, "#")
      .slice(0, longNameLengthMax);
    if (longName !== cells.longName)
      list.notes.push(
        noteAt({ line, field: cells.name }, `${quoteInput(cells.longName)} becomes ${longName}`),
      );
    const isDerived = index >= derivedFrom && cells.type === "";
    list.addEntry({ ...cells, longName, descriptor: isDerived ? "S" : "" }, line);
  }
}

export function readMaps(text: string): EntryList[] {
  const maps = member(parseJson(text), "Maps");
  if (!Array.isArray(maps) || maps.length === 0) throw new InputError('"Maps" lists no Map');
  const lines = fieldLines(text).values();
  return maps.map((map) => {
    const list = new EntryList();
    const fields = member(map, "Fields");
    list.type = mapType;
    list.name = textMember(map, "Name").replace(/\s+/g, "-");
    list.file = Number(textMember(member(map, "Data"), "File")) || 0;
    list.database = Number.parseInt(textMember(member(map, "Data"), "Target"), 10) || 0;
    const listed = Array.isArray(fields) ? fields : [];
    addFields(
      list,
      listed.map((field) => ({ line: lines.next().value ?? 1, cells: cellsOf(field) })),
    );
    return list;
  });
}
