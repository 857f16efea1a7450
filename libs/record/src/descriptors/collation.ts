import {
  type ByteString,
  Collator,
  type CollatorOptions,
  InputError,
  stripTrailing,
  utf8,
} from "@inverta/encoding";
import type { CollationDefinition } from "@inverta/fdt";
import type { ElementaryField, ValueType } from "../fields.ts";
import type { FieldValue } from "../record-values.ts";
import { textFromBuffer } from "../values/from-buffer.ts";
import { storedPage } from "../values/stored-value.ts";
import { bufferPage, valueToBuffer } from "../values/to-buffer.ts";
import { type Source, singleParentSource } from "./source.ts";

/** Those without an effect name what always holds here. */
const keywords: Readonly<Record<string, Partial<CollatorOptions>>> = {
  PRIMARY: { strength: 1 },
  SECONDARY: { strength: 2 },
  TERTIARY: { strength: 3 },
  // The fourth level is for shifted punctuation, so without SHIFTED it is empty.
  QUATERNARY: { strength: 3 },
  QUARTERNARY: { strength: 3 },
  UPPERFIRST: { capitalsFirst: true },
  LOWERFIRST: { capitalsFirst: false },
  NON_IGNORABLE: {},
  NO_CASELEVEL: {},
  NO_FRENCH: {},
  NORMALIZATION: {},
  NO_NORMALIZATION: {},
};

function collatorOf({ name, attributes }: CollationDefinition): Collator {
  try {
    let options: Partial<CollatorOptions> = {};
    for (const attribute of attributes) {
      const setting = attribute.startsWith("'")
        ? { locale: attribute.slice(1, -1) }
        : keywords[attribute.toUpperCase()];
      if (!setting)
        throw new InputError(
          `${attribute} is not supported; use a quoted locale, ${Object.keys(keywords).join(", ")}`,
        );
      if (Object.keys(setting).some((key) => key in options))
        throw new InputError(`${attribute} sets what is already set`);
      options = { ...options, ...setting };
    }
    return new Collator({ locale: "", strength: 3, ...options });
  } catch (error) {
    throw error instanceof InputError ? error.at({ field: name }) : error;
  }
}

/** Callers never see a key: they search with text, and L9 gives a text that has the key. */
export function collationSource(definition: CollationDefinition, parent: ElementaryField): Source {
  const collator = collatorOf(definition);
  const type: ValueType = { ...parent, name: definition.name, unconverted: false };
  const wide: ValueType = { ...type, format: "W" };
  const page = storedPage(parent);
  return {
    ...singleParentSource("collation", type, parent, (value) => value),
    keyKind: `collation keys (${collator.name})`,
    emptyKey: collator.key(""),
    key([value]: readonly FieldValue[]): ByteString | undefined {
      if (typeof value !== "string" || (value === "" && parent.suppressed)) return undefined;
      return collator.key(page.decode(value));
    },
    valueOfKey: (key) => utf8.encode(collator.text(key)),
    // Where ß comes back as ss, the text can outgrow its field; that must not end a read of the index.
    toBuffer: (value, form, encoding) => valueToBuffer(wide, form, value, encoding, true),
    searchKey(bytes, form, encoding, upperBound): ByteString {
      const isUtf16 = bufferPage(wide, form, encoding).blank.length > 1;
      const start = upperBound && !isUtf16 ? stripTrailing(bytes, "\xff") : bytes;
      const text = utf8.decode(textFromBuffer(wide, form, start, encoding));
      const prefix = upperBound ? stripTrailing(text, "\uffff") : text;
      return start === bytes && prefix === text ? collator.key(text) : collator.keyAfterAll(prefix);
    },
  };
}
