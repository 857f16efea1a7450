import type { ByteString } from "@inverta/encoding";
import type { RecordValues } from "../record-values.ts";
import { entriesOf } from "./descriptor.ts";
import type { Source } from "./source.ts";

/** What S2 and S9 sort by. Keys compare with `<`, as index keys do. */
export interface SortKey {
  readonly isDescriptor: boolean;
  /** That of the lowest value, or of the empty value if the record has none. */
  keyOf(record: RecordValues): ByteString;
}

export function sortKeyOf(source: Source, isDescriptor: boolean): SortKey | undefined {
  if (source.periodicGroup || source.kind === "phonetic" || source.type.prefixBytes > 1) return undefined;
  return {
    isDescriptor,
    keyOf(record: RecordValues): ByteString {
      let lowest: ByteString | undefined;
      for (const { key } of entriesOf(source, record)) if (lowest === undefined || key < lowest) lowest = key;
      return lowest ?? source.emptyKey;
    },
  };
}
