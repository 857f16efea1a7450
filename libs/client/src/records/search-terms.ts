// Values and ranges of one field, as terms of a search buffer.
import type { Comparator } from "@inverta/call";
import { type ByteString, toByteString } from "@inverta/encoding";
import { formatBytesMax, isTextFormat } from "@inverta/fdt";
import { bufferForm, plainJson, scalarFromJson, textToBuffer } from "@inverta/record/values";
import { invalidInput } from "../failures.ts";
import { converting, type FileView, type NamedSource } from "./file-view.ts";
import { encodeValue, encoding, formText, isMixed, nullIndicator, writeForm } from "./value-forms.ts";

/** A stretch of a search buffer, and its part of the value buffer. */
export interface Terms {
  readonly text: string;
  readonly values: ByteString;
}

export interface Bound {
  readonly comparator: "GE" | "GT" | "LE" | "LT";
  readonly operand: Terms;
}

export interface Bounds {
  readonly low: Bound | undefined;
  readonly high: Bound | undefined;
}

export const rangeKeys = ["gte", "gt", "lte", "lt", "startsWith"] as const;

/** Text compares as if padded with blanks, so the ends of a prefix need a padding of their own. */
const prefixPaddingBytes = 8;

export function join(connector: string, parts: readonly Terms[]): Terms {
  return {
    text: parts.map(({ text }) => text).join(`,${connector},`),
    values: parts.map(({ values }) => values).join(""),
  };
}

export function compared({ text, values }: Terms, comparator: Comparator): Terms {
  return { text: `${text},${comparator}`, values };
}

export function boundTerms({ low, high }: Bounds): Terms {
  const isRange = low && high;
  const ends = [low, high].filter((bound) => bound !== undefined);
  return join(
    "S",
    ends.map(({ operand, comparator }) =>
      isRange && comparator.endsWith("E") ? operand : compared(operand, comparator),
    ),
  );
}

export function isPlainObject(value: unknown): value is Readonly<Record<string, unknown>> {
  return (
    typeof value === "object" &&
    value !== null &&
    [Object.prototype, null].includes(Object.getPrototypeOf(value))
  );
}

/** Writes terms for one field or descriptor, perhaps in one occurrence. */
export class FieldTerms {
  readonly #view: FileView;
  readonly #named: NamedSource;
  readonly #name: string;

  constructor(view: FileView, named: NamedSource, occurrence?: number) {
    this.#view = view;
    this.#named = named;
    this.#name = named.shortName + (occurrence ?? "");
  }

  refuse(reason: string): never {
    throw invalidInput(reason, this.#named.key);
  }

  nullTest(isNull: boolean): Terms {
    const { kind, parents } = this.#named.source;
    if (kind !== "field" || !parents[0]?.nullable) this.refuse("only an NC field can be null");
    return {
      text: `${this.#name}S${nullIndicator.form}`,
      values: isNull ? nullIndicator.null : nullIndicator.present,
    };
  }

  operand(value: unknown): Terms {
    const { key, meaning, source } = this.#named;
    const { type } = source;
    return converting(key, () => {
      if (isPlainObject(value) && "parts" in value) return this.#ofParts(value.parts);
      if (isMixed(source)) return this.#sized(this.#mixedBytes(value), type.format);
      const stored = scalarFromJson(type, plainJson(type, meaning, value));
      const form = writeForm(type, [stored], this.#isWide);
      return { text: this.#name + formText(form), values: encodeValue(type, form, stored) };
    });
  }

  /** Keys other than those of a range are not looked at. A key that is given needs a value. */
  bounds(range: Readonly<Record<string, unknown>>): Bounds {
    const given = rangeKeys.filter((key) => key in range);
    const [low, high] = [/^(gt|starts)/, /^(lt|starts)/].map((end): Bound | undefined => {
      const [key, another] = given.filter((name) => end.test(name));
      if (another) this.refuse(`${key} and ${another} exclude each other`);
      if (!key) return undefined;
      const isLow = end.test("gt");
      if (key === "startsWith")
        return {
          comparator: isLow ? "GE" : "LE",
          operand: this.#prefixEnd(range[key], isLow ? "\0" : "\xff"),
        };
      const comparator = ({ gte: "GE", gt: "GT", lte: "LE", lt: "LT" } as const)[key];
      return { comparator, operand: this.operand(range[key]) };
    });
    return { low, high };
  }

  /** UTF-8 has no byte FF, which at the end of an upper bound is not a character but "highest". */
  get #isWide(): boolean {
    const { type } = this.#named.source;
    return type.format === "A" && !type.unconverted;
  }

  #prefixEnd(prefix: unknown, padding: ByteString): Terms {
    const { key, source } = this.#named;
    const { type } = source;
    if (!isTextFormat(type.format) || typeof prefix !== "string") this.refuse("startsWith is for text");
    const end = padding.repeat(Math.max(0, Math.min(prefixPaddingBytes, formatBytesMax.A - prefix.length)));
    if (isMixed(source)) return this.#sized(this.#mixedBytes(prefix) + end, type.format);
    const form = bufferForm(type, { format: this.#isWide ? "W" : type.format });
    const stored = converting(key, () => scalarFromJson({ ...type, keepsBlanks: true }, prefix));
    return this.#sized(textToBuffer(type, form, stored, encoding) + end, form.format);
  }

  #ofParts(parts: unknown): Terms {
    const { source } = this.#named;
    const names = source.parents.map((parent) => this.#view.naming.nameOf(parent.name));
    if (source.kind !== "super") this.refuse("only a superdescriptor has parts");
    if (!Array.isArray(parts) || parts.length !== names.length)
      this.refuse(`parts must have one value each for ${names.map(({ key }) => key).join(", ")}`);
    const values = source.parents.map((parent, index) => {
      const { key, meaning } = this.#view.naming.nameOf(parent.name);
      return converting(key, () => scalarFromJson(parent, plainJson(parent, meaning, parts[index])));
    });
    const { type } = source;
    const form =
      this.#isWide && !isMixed(source)
        ? writeForm(type, [source.derive(values)], true)
        : bufferForm(type, {});
    return {
      text: this.#name + formText(form),
      values: source.toBuffer(source.derive(values), form, encoding),
    };
  }

  #mixedBytes(value: unknown): ByteString {
    if (value instanceof Uint8Array) return toByteString(value);
    if (typeof value === "string" && /^[ -~]*$/.test(value)) return value;
    this.refuse("its parts have different formats; give { parts: [...] }, bytes or plain ASCII");
  }

  #sized(bytes: ByteString, format: string): Terms {
    return { text: `${this.#name},${bytes.length || 1},${format}`, values: bytes || " " };
  }
}
