// The SQL type of a field, and its values as PostgreSQL reads them.
import { type ByteString, fromByteString } from "@inverta/encoding";
import {
  definedDigits,
  type ElementaryField,
  effectiveMeaning,
  type LargeObjectReference,
  type Meaning,
  namedValueToJson,
  referenceOf,
  valueToJson,
} from "@inverta/record";

/** A value that lies in chunks, and so travels apart from its row. */
export interface LargeValue {
  readonly field: ElementaryField;
  readonly reference: LargeObjectReference;
}

/** A value that its column cannot hold. The column is then null. */
export interface Exception {
  readonly reason: string;
  readonly stored: string;
}

export type Cell = string | null | LargeValue;

export interface ValueMapping {
  /** As PostgreSQL's `format_type` spells it. */
  readonly type: string;
  readonly hasExceptions: boolean;
  convert(value: ByteString): Cell | Exception;
}

/** A value in PostgreSQL stays under 1 GiB, and a stored byte can become three of UTF-8. */
export const VALUE_BYTES_MAX = 320 * 1024 * 1024;

/** Text in PostgreSQL cannot hold NUL. No code page has this character, the symbol for it. */
const NUL_SYMBOL = "\u2400";

export function isLargeValue(cell: Cell | Exception | undefined): cell is LargeValue {
  return typeof cell === "object" && cell !== null && "reference" in cell;
}

export function isException(cell: Cell | Exception): cell is Exception {
  return typeof cell === "object" && cell !== null && "reason" in cell;
}

export function isBinary({ format, unconverted, prefixBytes }: ElementaryField): boolean {
  return format === "A" && unconverted && prefixBytes > 1;
}

/** Decodes one value, given in pieces that may end within a character. */
export function textDecoder(field: ElementaryField): (piece: ByteString, isLast: boolean) => string {
  const wide = field.format === "W" ? new TextDecoder("utf-8", { ignoreBOM: true }) : undefined;
  return (piece, isLast) => {
    const text = wide
      ? wide.decode(fromByteString(piece), { stream: !isLast })
      : field.storage.codePage.decode(piece);
    return text.replaceAll("\0", NUL_SYMBOL);
  };
}

export function mapValues(field: ElementaryField, meaning: Meaning, valueBytesMax: number): ValueMapping {
  const inline = mapInlineValues(field, meaning);
  if (!field.chunked) return inline;
  return {
    type: inline.type,
    hasExceptions: true,
    convert(value) {
      const reference = referenceOf(value);
      if (!reference) return inline.convert(value);
      if (reference.bytes <= valueBytesMax) return { field, reference };
      return { reason: "too long", stored: `${reference.bytes} bytes` };
    },
  };
}

function mapInlineValues(field: ElementaryField, meaning: Meaning): ValueMapping {
  const kind = field.prefixBytes > 1 ? "stored" : effectiveMeaning(field, meaning);
  if (kind === "logical") return mapLogical(field, meaning);
  if (kind === "date" && meaning.kind === "date") return mapDate(field, meaning);
  if (isBinary(field))
    return plain("bytea", (value) => value && `\\x${fromByteString(value).toString("hex")}`);
  if (field.format === "A" || field.format === "W") {
    const decode = textDecoder(field);
    return plain("text", (value) => decode(value, true));
  }
  const decimals = meaning.kind === "decimal" ? meaning.decimals : 0;
  return plain(numberType(field, decimals), (value) => String(namedValueToJson(field, meaning, value)));
}

function plain(type: string, convert: (value: ByteString) => string): ValueMapping {
  return { type, hasExceptions: false, convert };
}

/** Only FI binds a value to its field's standard length, so the width is that of the longest possible. */
function numberType(field: ElementaryField, decimals: number): string {
  const { format, lengthMax } = field;
  if (format === "G") return lengthMax === 4 ? "real" : "double precision";
  const digits = definedDigits({ ...field, length: lengthMax });
  if (decimals > 0) return `numeric(${Math.max(digits, decimals)},${decimals})`;
  if (format === "F" ? lengthMax <= 4 : digits <= 9) return "integer";
  return format === "F" || digits <= 18 ? "bigint" : `numeric(${digits},0)`;
}

function mapLogical(field: ElementaryField, meaning: Meaning): ValueMapping {
  return {
    type: "boolean",
    hasExceptions: true,
    convert(value) {
      const json = value !== "" && namedValueToJson(field, meaning, value);
      if (typeof json === "boolean") return String(json);
      return { reason: "not a logical value", stored: String(json).replaceAll("\0", NUL_SYMBOL) };
    },
  };
}

function mapDate(field: ElementaryField, meaning: Extract<Meaning, { kind: "date" }>): ValueMapping {
  const { mask, utc } = meaning;
  let type = `timestamp ${utc ? "with" : "without"} time zone`;
  if (mask === "DATE" || mask === "NATDATE") type = "date";
  else if (mask === "TIME") type = "time without time zone";
  return {
    type,
    hasExceptions: true,
    convert(value) {
      const iso = String(namedValueToJson(field, meaning, value));
      if (/^\d/.test(iso)) return iso;
      return value === "" ? null : { reason: "not a date", stored: String(valueToJson(field, value)) };
    },
  };
}
