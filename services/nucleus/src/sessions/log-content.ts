import { create } from "@bufbuild/protobuf";
import { ChunkRangeSchema, type Transaction } from "@inverta/api/plog/v1/log_entry";
import { newRecordChange, newTransaction } from "@inverta/api/wire/plog/v1/log_entry";
import { type ByteString, fromByteString } from "@inverta/encoding";
import { referencesIn } from "@inverta/record";
import type { OpenFile } from "../files/open-file.ts";
import type { Step } from "./transaction.ts";

/** What the log says about a transaction's steps. */
export function logContentOf(steps: readonly Step[]): Transaction {
  const content = newTransaction();
  for (const { file, before, change } of steps) {
    const logged = newRecordChange();
    logged.file = file.number;
    logged.isn = BigInt(change.isn);
    logged.before = fromByteString(before);
    logged.after = fromByteString(change.image);
    content.changes.push(logged);
    if (file.layout.chunkedFields.length === 0) continue;
    const earlier = chunkCounts(file, before);
    for (const [object, last] of chunkCounts(file, change.image)) {
      const first = (earlier.get(object) ?? 0) + 1;
      if (first <= last) content.chunks.push(create(ChunkRangeSchema, { object, first, last }));
      earlier.delete(object);
    }
    for (const object of earlier.keys()) content.releasedObjects.push(object);
  }
  return content;
}

function chunkCounts({ layout }: OpenFile, image: ByteString): Map<string, number> {
  const references = image ? referencesIn(layout.chunkedFields, layout.decompress(image)) : [];
  return new Map(references.map(({ id, chunks }) => [id, chunks]));
}
