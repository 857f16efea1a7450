import { type Chunk, type LargeObjectReference, referencesIn } from "@inverta/record";
import type { InputItem, NamedLayout, ReadRange, RecordReader } from "../moving/formats/contract.ts";
import { piecesOf } from "../moving/formats/large-values.ts";
import { type MovedValues, recordMover } from "../moving/formats/transfer/record-mover.ts";
import type { SourceFile } from "../moving/source-files.ts";
import type { Share } from "./shares.ts";

/** A partition's records as the input of a load. A fault names its record by the ISN. */
export function shareReader(source: SourceFile, share: Share, target: NamedLayout): RecordReader {
  const move = recordMover(source.layout, target.layout, []);
  return {
    unit: "record",
    notes: [],
    keep: () => "",
    async *batches() {
      for await (const page of share.records())
        yield page.map(({ isn, record }): InputItem => {
          const moved: MovedValues = new Map();
          const references = referencesIn(source.layout.chunkedFields, record);
          const chunks = references.length > 0 ? chunksOf(references, moved, source.read) : undefined;
          return { origin: isn, source: "", isn, record: move(record, moved), chunks };
        });
    },
  };
}

async function* chunksOf(
  references: readonly LargeObjectReference[],
  moved: MovedValues,
  read: ReadRange,
): AsyncGenerator<Chunk> {
  for (const reference of references) {
    const id = moved.get(reference.id)?.id;
    if (!id) throw new Error(`large object ${reference.id} has no place in the partition`);
    let [number, offset] = [1, 0];
    for await (const bytes of piecesOf(reference, read)) {
      yield { id, number: number++, offset, bytes };
      offset += bytes.length;
    }
  }
}
