// A large object's ID is unique among all databases, and a restored database may stand beside its source. So in
// each history objects have new IDs, which follow from the old ones without a table.
import { createHash } from "node:crypto";
import type { ByteString } from "@inverta/encoding";
import { imageFdtVersion, type RecordValues, referenceOf } from "@inverta/record";
import type { Definitions } from "../definitions.ts";

/** Gives an object's ID in the history being built. */
export type ObjectNames = (id: string) => string;

const idBytes = 16;

/** For an object that passes into each of these histories in turn. */
export function namesThrough(histories: readonly string[]): ObjectNames {
  return (id) =>
    histories.reduce(
      (name, history) =>
        createHash("sha256").update(history).update(name).digest().toString("hex", 0, idBytes),
      id,
    );
}

/** The record with other objects in its references. */
export function withObjects(record: RecordValues, names: ObjectNames): RecordValues {
  const rename = (slot: unknown): unknown => {
    if (Array.isArray(slot)) return slot.map(rename);
    const value = slot as ByteString | null;
    const reference = referenceOf(value);
    if (!value || !reference) return value;
    return (
      value.slice(0, 1) +
      Buffer.from(names(reference.id), "hex").toString("latin1") +
      value.slice(1 + idBytes)
    );
  };
  return rename(record) as RecordValues;
}

/** The same for an image, which keeps its FDT version. One of a version without LB fields is not looked into. */
export async function imageWithObjects(
  definitions: Definitions,
  file: number,
  image: ByteString,
  names: ObjectNames,
): Promise<ByteString> {
  if (!image) return image;
  const version = imageFdtVersion(image);
  const { layout } = definitions.known(file, version) ?? (await definitions.get(file, version));
  if (layout.chunkedFields.length === 0) return image;
  return layout.compress(withObjects(layout.decompress(image), names));
}
