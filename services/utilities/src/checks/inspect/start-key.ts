import { type ByteString, codePage, InputError, utf8 } from "@inverta/encoding";
import { isTextFormat } from "@inverta/fdt";
import type { FileLayout } from "@inverta/record";

const encoding = { codePage: codePage(819), wideCodePage: utf8, littleEndian: false, float: "ieee" } as const;

/** The key of a text or a number, as a search for it would find it. */
export function startKey(layout: FileLayout, descriptor: string, text: string): ByteString {
  const source = layout.source(descriptor, true);
  if (!source || text === "") return "";
  const { format, length, storage } = source.type;
  const keyOf = (as: typeof format, bytes: ByteString, page = encoding.codePage): ByteString =>
    source.searchKey(
      bytes,
      { format: as, length: bytes.length, prefixBytes: 0 },
      { ...encoding, codePage: page },
      false,
    );
  try {
    if (format === "W" || source.kind === "collation") return keyOf("W", utf8.encode(text));
    if (isTextFormat(format)) return keyOf("A", storage.codePage.encode(text), storage.codePage);
    if (source.kind === "super" && format === "B") throw new InputError("it is binary, so give a key");
    if (format === "G") return keyOf("G", floatBytes(text, length));
    return keyOf("U", zonedBytes(text));
  } catch (error) {
    throw new InputError(`the start value does not suit ${descriptor}: ${(error as Error).message}`);
  }
}

function floatBytes(text: string, length: number): ByteString {
  if (!/^[-+]?\d+(\.\d+)?(e[-+]?\d+)?$/i.test(text)) throw new InputError("it must be a number");
  const bytes = Buffer.alloc(length);
  if (length === 4) bytes.writeFloatBE(Number(text));
  else bytes.writeDoubleBE(Number(text));
  return bytes.toString("latin1");
}

/** In ASCII, a minus sign is the zone 7 of the last digit. */
function zonedBytes(text: string): ByteString {
  const [, sign, first, last] = /^([-+]?)(\d{0,28})(\d)$/.exec(text) ?? [];
  if (!last) throw new InputError("it must be a whole number");
  return first + (sign === "-" ? String.fromCharCode(0x70 + Number(last)) : last);
}
