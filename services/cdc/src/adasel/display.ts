// What DISPLAY shows of an image.
import { type ByteString, encodeIbmFloat, encodeZoned, fromByteString } from "@inverta/encoding";
import {
  type ElementaryField,
  type FieldValue,
  occurrencesOf,
  type RecordValues,
  valuesOf,
  valueToJson,
} from "@inverta/record";
import { loadFloat, loadInteger, padValue, referenceOf, storedPage } from "@inverta/record/values";
import type { Shape } from "../extract/shapes.ts";
import { idOf, userDataPage } from "./criteria.ts";
import {
  type FieldReference,
  holdersAt,
  indexesNeeded,
  labelOf,
  resolveElementaryField,
  resolveField,
  valuesAt,
} from "./field-reference.ts";
import type { LoggedImage } from "./logged-image.ts";
import { faultAt, type Token } from "./scanner.ts";
import { bindField, type Scope, specialObject } from "./scope.ts";
import type { Display, DisplayItem } from "./statements.ts";

type Show = (image: LoggedImage) => string[];

const binaryDecimalEnd = 0x8000_0000;

function hexOf(bytes: ByteString): string {
  return `X'${fromByteString(bytes).toString("hex").toUpperCase()}'`;
}

function printable(text: string): string {
  return text.replace(/[\p{C}\u2028\u2029]/gu, " ").trimEnd();
}

/** At its standard length, as the file's own edition and code page have it. */
function fieldBytes(field: ElementaryField, value: ByteString): ByteString {
  const { storage, format, length } = field;
  if (format === "U") return encodeZoned(loadInteger(field, value), length || 1, storage.codePage.ebcdic);
  const asIbm =
    format === "G" && storage.edition === "mainframe" && encodeIbmFloat(loadFloat(field, value), length);
  return asIbm || padValue(field, value, length);
}

function showValue(field: ElementaryField, stored: FieldValue, hex: boolean): string {
  const value = stored ?? "";
  const reference = referenceOf(value);
  if (reference) return `(large object ${reference.id}, ${reference.bytes} bytes)`;
  if (hex || (field.format === "B" && loadInteger(field, value) >= binaryDecimalEnd))
    return hexOf(fieldBytes(field, value));
  if (field.format === "A" || field.format === "W") return printable(storedPage(field).decode(value));
  return String(field.format === "G" ? valueToJson(field, value) : loadInteger(field, value));
}

function showValues(
  reference: FieldReference<ElementaryField>,
  record: RecordValues,
  hex: boolean,
): string[] {
  return valuesAt(reference, record).map(
    ({ indexes, value }) => `${labelOf(reference, indexes)}=${showValue(reference.field, value, hex)}`,
  );
}

function showCounts(reference: FieldReference, record: RecordValues, hex: boolean): string[] {
  const { field } = reference;
  const show = (indexes: readonly number[], count: number): string =>
    `COUNT ${labelOf(reference, indexes)}=${hex ? hexOf(String.fromCharCode(count >> 8, count & 0xff)) : count}`;
  if (field.kind === "periodic") return [show([], occurrencesOf(record, field).length)];
  return holdersAt({ ...reference, field }, record).map(({ indexes, value }) =>
    show(indexes, value ? valuesOf(value, field).length : 0),
  );
}

function showUserData({ type, bytes }: LoggedImage, hex: boolean): string[] {
  return type === "C5" ? [`USERDATA=${hex ? hexOf(bytes) : printable(userDataPage.decode(bytes))}`] : [];
}

/** One line for each field. */
function showAll(image: LoggedImage, hex: boolean): string[] {
  const { shape, record } = image;
  if (!shape) return showUserData(image, hex);
  return shape.layout.elementaryFields.flatMap((field) => {
    const whole = <Field extends { name: string }>(field: Field): FieldReference<Field> => ({
      field,
      name: field.name,
      indexes: [],
    });
    const group = field.periodicGroup;
    const groupCount = group?.slots[0] === field ? showCounts(whole(group), record, false) : [];
    const cells = [
      ...(field.multiple ? showCounts(whole(field), record, false) : []),
      ...showValues(whole(field), record, hex),
    ];
    return cells.length === 0 ? groupCount : [...groupCount, cells.join("  ")];
  });
}

function countedField(object: Token, shape: Shape): FieldReference {
  const reference = resolveField(object, shape);
  const { field, name, indexes } = reference;
  if (field.kind === "periodic" || (field.multiple && indexes.length < indexesNeeded(field)))
    return reference;
  throw faultAt(
    object,
    field.multiple
      ? `a count takes no index of ${name} itself`
      : `${name} is neither an MU field nor a periodic group`,
  );
}

function bindItem(item: DisplayItem, scope: Scope): Show {
  if (item.kind === "text") return () => [printable(item.text)];
  const { hex } = item;
  if (item.kind === "all") return (image) => showAll(image, hex);
  const { object } = item;
  const special = item.kind === "value" && specialObject(object, scope);
  if (special === "USERDATA") return (image) => showUserData(image, hex);
  if (special === "ISN")
    return ({ isn }) => [`ISN=${hex ? `X'${isn.toString(16).toUpperCase().padStart(8, "0")}'` : isn}`];
  if (special) {
    return (image) => {
      const id = idOf(image, special, scope.idPage);
      return [`${special}=${hex ? hexOf(id) : printable(scope.idPage.decode(id))}`];
    };
  }
  const showFor = bindField(object, scope, (shape): Show => {
    if (item.kind === "count") {
      const counted = countedField(object, shape);
      return ({ record }) => showCounts(counted, record, hex);
    }
    const reference = resolveElementaryField(object, shape);
    return ({ record }) => showValues(reference, record, hex);
  });
  return (image) => showFor(image)?.(image) ?? [];
}

function headerOf({ type, file, isn, origin }: LoggedImage): string {
  const time = new Date(origin.timeMicros / 1000).toISOString().slice(0, 19).replace("T", " ");
  return `${type}  FILE ${file}  ${type === "C5" ? "" : `ISN ${isn}  `}${time}  POSITION ${origin.position}`;
}

/** The lines for an image, before they are folded to the line size. */
export function bindDisplay({ items, header }: Display, scope: Scope): Show {
  const shows = items.map((item) => ({ show: bindItem(item, scope), ownLines: item.kind === "all" }));
  return (image) => {
    const lines = header ? [headerOf(image)] : [];
    let cells: string[] = [];
    const endLine = (): void => {
      if (cells.length > 0) lines.push(cells.join("  "));
      cells = [];
    };
    for (const { show, ownLines } of shows) {
      if (ownLines) endLine();
      for (const text of show(image)) (ownLines ? lines : cells).push(text);
    }
    endLine();
    return lines;
  };
}
