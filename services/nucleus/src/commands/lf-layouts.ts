// The record buffer of LF, as lists of items that a caller's architecture turns into bytes.
import { Response, ResponseError } from "@inverta/call";
import { type ByteString, type DataEncoding, reverseBytes, toByteString } from "@inverta/encoding";
import { dateTimeMasks, systemKinds } from "@inverta/fdt";
import {
  bitsOf,
  type ConstraintEntry,
  type FdtEntries,
  type FieldEntry,
  type SpecialEntry,
} from "./lf-entries.ts";

/** Text, one byte, or an integer of several. */
export type Item = string | number | { value: number; bytes: number };

const uint16 = (value: number): Item => ({ value, bytes: 2 });
const uint32 = (value: number): Item => ({ value, bytes: 4 });
const zeros = (count: number): Item[] => Array<Item>(count).fill(0);

const shortEntryBytes = 8;
const extendedHeaderBytes = 16;
const attributeBytesMax = 236;
const actions = ["refuse", "cascade", "set-null"];

/** Without option 2: fields only. */
export function plainLayout({ fields }: FdtEntries): Item[] {
  const entries = fields.flatMap(({ definition: { level, name, length, format = " " }, options1 }) => [
    level,
    name,
    Math.min(length, 0xff),
    format,
    options1,
  ]);
  return [uint32(fields.length), ...entries];
}

/** Option S: entries of eight bytes, and no constraints. */
export function shortLayout({ fields, specials }: FdtEntries): Item[] {
  const entries = [...fields.map(shortField), ...specials.flatMap(shortSpecial)];
  const totalBytes = 4 + entries.length * shortEntryBytes;
  if (totalBytes > 0xffff)
    throw new ResponseError(Response.recordBufferTooShort, "the FDT is too large for option S; use X", {
      buffer: "R",
    });
  return [
    uint16(totalBytes),
    uint16(entries.length),
    ...entries.flatMap((entry) => padded(entry, shortEntryBytes)),
  ];
}

/** Options X and F: each entry states its length. */
export function extendedLayout({ fields, specials, constraints }: FdtEntries, changed: Date): Item[] {
  const entries = [
    ...fields.map(extendedField),
    ...specials.map(extendedSpecial),
    ...constraints.map(extendedConstraint),
  ];
  const items = entries.flat();
  const changedMicros = { value: changed.getTime() * 1000, bytes: 8 };
  return [
    uint32(extendedHeaderBytes + lengthOf(items)),
    0,
    0,
    uint16(entries.length),
    changedMicros,
    ...items,
  ];
}

export function encodeItems(items: readonly Item[], { codePage, littleEndian }: DataEncoding): ByteString {
  const encode = (item: Item): ByteString => {
    if (typeof item === "string") return codePage.encode(item);
    if (typeof item === "number") return String.fromCharCode(item);
    const buffer = Buffer.alloc(8);
    buffer.writeBigUInt64LE(BigInt(item.value));
    const bytes = toByteString(buffer.subarray(0, item.bytes));
    return littleEndian ? bytes : reverseBytes(bytes);
  };
  return items.map(encode).join("");
}

function shortField({ definition, options1, options2 }: FieldEntry): Item[] {
  const { name, level, length, format = " " } = definition;
  return ["F", name, options1, level, Math.min(length, 0xff), format, options2];
}

/** Parents that do not fit the entry follow in others of type 0. */
function shortSpecial({ definition, format, length, options1 }: SpecialEntry): Item[][] {
  const head = [typeOf(definition), definition.name, options1];
  if (definition.kind === "phonetic") return [[...head, definition.parent]];
  if (definition.kind === "collation") return [[...head, 0, Math.min(length, 0xff), definition.parent]];
  if (definition.kind !== "hyper")
    return definition.parts.map(({ parent, from, to }, index) => [
      ...(index === 0 ? head : zeros(4)),
      parent,
      from,
      to,
    ]);
  const entries = [[...head, definition.exit, length, format, bitsOf(definition.options, { XI: 0x10 })]];
  for (let at = 0; at < definition.parents.length; at += 3)
    entries.push([0, 0, ...definition.parents.slice(at, at + 3)]);
  return entries;
}

function extendedField({ definition, options1, options2 }: FieldEntry): Item[] {
  const { name, format = " ", level, length, options, dateTimeMask, systemKind } = definition;
  const mask = dateTimeMask ? dateTimeMasks.indexOf(dateTimeMask) + 1 : 0;
  const flags = bitsOf(options, { TZ: 0x01, TR: 0x02, CR: 0x40 });
  const system = systemKind ? systemKinds.indexOf(systemKind) + 1 : 0;
  return extendedEntry("F", [
    name,
    format,
    options1,
    options2,
    level,
    mask,
    flags,
    system,
    statusOf(definition),
    uint32(length),
  ]);
}

function extendedSpecial({ definition, format, length, options1 }: SpecialEntry): Item[] {
  const head = [definition.name, format, options1, uint16(length)];
  return extendedEntry(typeOf(definition), [...head, ...extendedDetails(definition)]);
}

function extendedDetails(definition: SpecialEntry["definition"]): Item[] {
  const status = statusOf(definition);
  if (definition.kind === "phonetic") return [status, 0, definition.parent];
  if (definition.kind === "hyper") {
    const { exit, options, parents } = definition;
    return [exit, bitsOf(options, { XI: 0x10 }) | status, 0, parents.length, ...parents];
  }
  if (definition.kind === "collation") {
    const { parent, length = 0, options } = definition;
    const attributes = definition.attributes
      .join(",")
      .replace(/[^ -~]/g, "?")
      .slice(0, attributeBytesMax);
    return [
      parent,
      uint16(length),
      bitsOf(options, { LA: 0x04, LB: 0x08 }) | status,
      attributes.length,
      attributes,
    ];
  }
  const { parts } = definition;
  return [
    status,
    parts.length,
    ...parts.flatMap(({ parent, from, to }) => [parent, uint16(from), uint16(to)]),
  ];
}

function statusOf({ deleted, disabled }: { deleted?: true; disabled?: true }): number {
  return (deleted ? 0x01 : 0) | (disabled ? 0x02 : 0);
}

function extendedConstraint({ definition, otherFile, isPrimary }: ConstraintEntry): Item[] {
  const { name, primaryKey, foreignKey, onUpdate, onDelete } = definition;
  const rules = [isPrimary ? 1 : 2, actions.indexOf(onUpdate), actions.indexOf(onDelete)];
  return extendedEntry("R", [name, uint32(otherFile), primaryKey, foreignKey, ...rules]);
}

function extendedEntry(type: string, body: readonly Item[]): Item[] {
  const length = 4 * Math.ceil((2 + lengthOf(body)) / 4);
  return padded([type, length, ...body], length);
}

function typeOf(definition: SpecialEntry["definition"]): string {
  if ("parts" in definition) return definition.parts.length === 1 ? "S" : "T";
  return { phonetic: "P", collation: "C", hyper: "H" }[definition.kind];
}

function padded(items: readonly Item[], length: number): Item[] {
  return [...items, ...zeros(length - lengthOf(items))];
}

function lengthOf(items: readonly Item[]): number {
  const bytesOf = (item: Item): number =>
    typeof item === "object" ? item.bytes : typeof item === "string" ? item.length : 1;
  return items.reduce<number>((sum, item) => sum + bytesOf(item), 0);
}
