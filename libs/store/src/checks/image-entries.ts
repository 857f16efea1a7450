import type { ByteString } from "@inverta/encoding";
import type { Descriptor, FileLayout, IndexEntry, RecordValues } from "@inverta/record";
import { changedIndexEntries } from "../index-changes.ts";

export interface ReadImage {
  record: RecordValues;
  /** What the flush puts in the descriptor's inverted list when it stores this image. */
  entries(descriptor: Descriptor): readonly IndexEntry[];
}

/** The one place where checks and dumps look into an image. Both it and `entries` throw if that is damaged. */
export function readImage(layout: FileLayout, image: ByteString): ReadImage {
  const record = layout.decompress(image);
  return { record, entries: (descriptor) => changedIndexEntries(descriptor, undefined, record)?.added ?? [] };
}
