import { type ByteString, fromByteString } from "@inverta/encoding";
import { type FileLayout, valueToJson } from "@inverta/record";

export function hexOf(bytes: ByteString): string {
  return fromByteString(bytes).toString("hex").toUpperCase();
}

/** A key's value as a person would write it: a number, a quoted text, or else X'…'. Any bytes will do. */
export function readableKey(layout: FileLayout, descriptor: string, key: ByteString): string {
  const source = layout.source(descriptor);
  if (!source) return `X'${hexOf(key)}'`;
  try {
    const value = source.valueOfKey(key);
    const { kind, type } = source;
    if (kind === "super" && type.format === "B") return `X'${hexOf(value)}'`;
    // A superdescriptor keeps unpacked numbers as digits, and a collation key gives UTF-8.
    const format = kind === "collation" ? "W" : kind === "super" && type.format === "U" ? "A" : type.format;
    const json = String(valueToJson({ ...type, format }, value));
    if (format !== "A" && format !== "W") return json;
    return /[\p{Cc}\uFFFD]/u.test(json) ? `X'${hexOf(value)}'` : JSON.stringify(json.replace(/ +$/, ""));
  } catch {
    return `X'${hexOf(key)}'`;
  }
}
