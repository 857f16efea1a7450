// Values as a person would write them: a number, a quoted text, or else X'…'. Any bytes will do.
import { type ByteString, fromByteString } from "@inverta/encoding";
import { isTextFormat } from "@inverta/fdt";
import { type FileLayout, valueToJson } from "@inverta/record";

export function hexOf(bytes: ByteString): string {
  return fromByteString(bytes).toString("hex").toUpperCase();
}

export function readableValue(type: Parameters<typeof valueToJson>[0], value: ByteString): string {
  try {
    const text = String(valueToJson(type, value));
    if (!isTextFormat(type.format)) return text;
    if (!/[^\P{Cc}\t\n\r]|\uFFFD/u.test(text)) return JSON.stringify(text);
  } catch {
    // Damaged, so it is shown as it is.
  }
  return `X'${hexOf(value)}'`;
}

export function readableKey(layout: FileLayout, descriptor: string, key: ByteString): string {
  const source = layout.source(descriptor, true);
  if (!source) return `X'${hexOf(key)}'`;
  try {
    const { kind, type } = source;
    const value = source.valueOfKey(key);
    if (kind === "collation") return readableValue({ ...type, format: "W" }, value);
    if (kind !== "super") return readableValue(type, value);
    if (type.format === "B") return `X'${hexOf(value)}'`;
    // It keeps unpacked numbers as digits, and is padded to its length.
    const format = type.format === "U" ? "A" : type.format;
    return readableValue({ ...type, format }, value).replace(/ +"$/, '"');
  } catch {
    return `X'${hexOf(key)}'`;
  }
}
