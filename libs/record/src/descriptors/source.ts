import type { ByteString, DataEncoding } from "@inverta/encoding";
import { stripTrailing } from "@inverta/encoding";
import { formatBytesMax, isTextFormat } from "@inverta/fdt";
import type { ElementaryField, PeriodicGroup, ValueType } from "../fields.ts";
import { descriptorBytesMax } from "../limits.ts";
import type { FieldValue } from "../record-values.ts";
import type { BufferForm } from "../values/buffer-form.ts";
import { textFromBuffer, valueFromBuffer } from "../values/from-buffer.ts";
import { storedPage } from "../values/stored-value.ts";
import { bufferPage, valueToBuffer } from "../values/to-buffer.ts";
import { keyKindOf, keyOf, valueOfKey } from "./key.ts";
import { phoneticCode, phoneticSourceBytes } from "./phonetic.ts";

/** Whatever can be searched: a field, or a value computed from fields. */
export interface Source {
  readonly kind: "field" | "sub" | "super" | "phonetic" | "collation" | "hyper";
  readonly type: ValueType;
  /** In words, what the keys hold. Those of two sources compare directly if this is the same. */
  readonly keyKind: string;
  readonly emptyKey: ByteString;
  /** One for each part, so a field can appear twice. */
  readonly parents: readonly ElementaryField[];
  readonly periodicGroup: PeriodicGroup | undefined;
  readonly multipleParent: ElementaryField | undefined;
  /** The value that one value of each parent gives, even where it is not indexed. */
  derive(parentValues: readonly FieldValue[]): ByteString;
  /** Its key; undefined where it is not indexed. */
  key(parentValues: readonly FieldValue[]): ByteString | undefined;
  valueOfKey(key: ByteString): ByteString;
  toBuffer(value: ByteString, form: BufferForm, encoding: DataEncoding): ByteString;
  /** The key of a value in a value buffer. */
  searchKey(bytes: ByteString, form: BufferForm, encoding: DataEncoding, upperBound: boolean): ByteString;
}

/** Converts text, but not the FF bytes that end an upper bound: they mean "highest" in any code page. */
export function convertBound(
  bytes: ByteString,
  upperBound: boolean,
  convert: (text: ByteString) => ByteString,
): ByteString {
  const text = upperBound ? stripTrailing(bytes, "\xff") : bytes;
  return convert(text) + bytes.slice(text.length);
}

/** Text is not held to the field's length here: what is too long simply equals nothing. */
export function searchValue(
  type: ValueType,
  bytes: ByteString,
  form: BufferForm,
  encoding: DataEncoding,
  upperBound: boolean,
): ByteString {
  if (!isTextFormat(type.format)) return valueFromBuffer(type, form, bytes, encoding);
  if (bufferPage(type, form, encoding).blank.length > 1) return textFromBuffer(type, form, bytes, encoding);
  return convertBound(bytes, upperBound, (text) => textFromBuffer(type, form, text, encoding));
}

/** A source with one parent, whose values convert as any field's of that type do. */
export function singleParentSource(
  kind: Source["kind"],
  type: ValueType,
  parent: ElementaryField,
  derive: (value: ByteString) => ByteString,
): Source {
  return {
    kind,
    type,
    keyKind: keyKindOf(type),
    emptyKey: keyOf(type, ""),
    parents: [parent],
    periodicGroup: parent.periodicGroup,
    multipleParent: parent.multiple ? parent : undefined,
    derive: (parentValues) => derive(parentValues[0] ?? ""),
    key(parentValues: readonly FieldValue[]): ByteString | undefined {
      const parentValue = parentValues[0];
      if (typeof parentValue !== "string") return undefined;
      const value = derive(parentValue);
      return value === "" && parent.suppressed ? undefined : keyOf(type, value);
    },
    valueOfKey: (key) => valueOfKey(type, key),
    toBuffer: (value, form, encoding) => valueToBuffer(type, form, value, encoding),
    searchKey: (bytes, form, encoding, upperBound) =>
      keyOf(type, searchValue(type, bytes, form, encoding, upperBound)),
  };
}

export function fieldSource(field: ElementaryField): Source {
  const { fixed, format, definition } = field;
  // A search may pass the length of an FI field, as in "less than 1000" on one byte.
  const type = fixed && format !== "G" ? { ...field, lengthMax: formatBytesMax[format] } : field;
  if (!definition.options.includes("TR")) return singleParentSource("field", type, field, (value) => value);
  const cut = (value: ByteString): ByteString => storedPage(field).cut(value, descriptorBytesMax);
  return {
    ...singleParentSource("field", type, field, cut),
    searchKey: (bytes, form, encoding, upperBound) =>
      keyOf(type, cut(searchValue(type, bytes, form, encoding, upperBound))),
  };
}

export function phoneticSource(name: string, parent: ElementaryField): Source {
  const type = { ...parent, name };
  const page = storedPage(parent);
  const derive = (value: ByteString): ByteString =>
    page.encode(phoneticCode(page.decode(value.slice(0, phoneticSourceBytes))));
  return {
    ...singleParentSource("phonetic", type, parent, derive),
    keyKind: `phonetic codes in code page ${page.number}`,
    searchKey: (bytes, form, encoding) => keyOf(type, derive(textFromBuffer(type, form, bytes, encoding))),
  };
}
