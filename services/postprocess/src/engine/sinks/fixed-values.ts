// How one value fills its bytes of a fixed-length row.
import {
  type ByteString,
  decodeIeeeFloat,
  decodePacked,
  encodeIbmFloat,
  encodeZoned,
  fromByteString,
  InputError,
  padSigned,
} from "@inverta/encoding";
import type { ElementaryField } from "@inverta/record";
import { valueBytes } from "../layout/columns.ts";
import { type OutputField, type OutputLayout, textPage } from "../layout/model.ts";
import { tooWide, valueReader, withPoint } from "../layout/values.ts";

type Form = (value: ByteString) => ByteString;

function textForm(field: OutputField, source: ElementaryField, layout: OutputLayout): Form {
  const read = valueReader(field, source, layout.unsafeText);
  const page = textPage(layout, source);
  const asStored = layout.options.native && !source.chunked && page === source.storage.codePage;
  return (value) => {
    const bytes = asStored ? value : page.encode(read(value));
    if (bytes.length > field.width) throw tooWide(bytes.length, field.width, "bytes");
    return bytes.padEnd(field.width, page.blank);
  };
}

function numberText({ signed }: OutputField, decimals: number, bytes: number, suppress: boolean): Form {
  if (suppress) return (units) => withPoint(units, decimals).padStart(bytes);
  if (!signed) return (units) => withPoint(units, decimals).padStart(bytes, "0");
  return (units) => {
    const negative = units.startsWith("-");
    return (
      (negative ? "-" : "+") + withPoint(negative ? units.slice(1) : units, decimals).padStart(bytes - 1, "0")
    );
  };
}

/** Gives ASCII. */
function convertedForm(field: OutputField, source: ElementaryField, layout: OutputLayout): Form {
  const read = valueReader(field, source, undefined);
  const bytes = valueBytes(field, layout);
  const { type, mask } = field;
  if (mask) {
    return (value) => {
      const text = read(value);
      return text === "" ? " ".repeat(bytes) : mask.apply(text);
    };
  }
  switch (type.kind) {
    case "number": {
      const edit = numberText(field, type.decimals, bytes, layout.options.suppressZeros);
      return (value) => edit(read(value));
    }
    case "binary":
      return (value) => {
        if (value.length > field.width) throw tooWide(value.length, field.width, "bytes");
        return fromByteString(value).toString("hex").toUpperCase().padStart(bytes, "0");
      };
    case "float":
      return (value) => Number(read(value)).toExponential().toUpperCase().padStart(bytes);
    case "date":
      return (value) => read(value).replace("T", " ").padEnd(bytes);
    default:
      return (value) => read(value).charAt(0).toUpperCase().padEnd(1);
  }
}

/** As Adabas gives a value at its standard length, with the high-order byte first. */
function nativeForm(field: OutputField, source: ElementaryField, layout: OutputLayout): Form {
  const check = valueReader(field, source, undefined);
  const bytes = valueBytes(field, layout);
  const { plusSign, edition } = source.storage;
  const pad: Form = (value) => {
    switch (source.format) {
      case "P":
        return (value || String.fromCharCode(plusSign)).padStart(bytes, "\0");
      case "U":
        return encodeZoned(decodePacked(value) ?? 0, bytes, layout.page.ebcdic);
      case "F":
        return padSigned(value, bytes);
      case "G": {
        const ieee = value.padEnd(bytes, "\0");
        const float = edition === "mainframe" ? encodeIbmFloat(decodeIeeeFloat(ieee), bytes) : ieee;
        if (float === undefined) throw new InputError("the number does not fit a mainframe's float");
        return float;
      }
      default:
        return value.padStart(bytes, "\0");
    }
  };
  return (value) => {
    check(value);
    return pad(value);
  };
}

export function fixedForm(field: OutputField, source: ElementaryField, layout: OutputLayout): Form {
  if (field.type.kind === "text") return textForm(field, source, layout);
  if (layout.options.native) return nativeForm(field, source, layout);
  const form = convertedForm(field, source, layout);
  return layout.page.ebcdic ? (value) => layout.page.encode(form(value)) : form;
}
