import { InputError } from "@inverta/encoding";
import { type FileLayout, referencesIn } from "@inverta/record";
import { asFault, type OutputRecord, type ReadRange, type RecordWriter } from "./contract.ts";

export interface OutputPart {
  data: Uint8Array;
  recordCount: number;
}

interface OutputOptions<Item> {
  /** For records that refer to chunks. */
  read?: ReadRange;
  /** Hears of a record that the format cannot express. By default that ends the output. */
  onFault?(item: Item, fault: InputError): void;
}

const partBytes = 256 * 1024;

function refuse({ isn }: OutputRecord, { message, field }: InputError): never {
  throw new InputError(`ISN ${isn}${field === undefined ? ":" : ","} ${message}`);
}

/** There is at least one part. */
export async function* writeRecords<Item extends OutputRecord>(
  writer: RecordWriter,
  { chunkedFields }: FileLayout,
  batches: AsyncIterable<Item[]>,
  { read, onFault = refuse }: OutputOptions<Item>,
): AsyncGenerator<OutputPart> {
  let recordCount = 0;
  const take = (last = false): OutputPart => {
    const part = { data: writer.take(last), recordCount };
    recordCount = 0;
    return part;
  };
  for await (const batch of batches) {
    for (const item of batch) {
      try {
        if (read && chunkedFields.length > 0 && referencesIn(chunkedFields, item.record).length > 0) {
          for await (const _ of writer.addLarge(item, read))
            if (writer.pendingBytes >= partBytes) yield take();
        } else writer.add(item);
        recordCount++;
      } catch (error) {
        onFault(item, asFault(error));
      }
      if (writer.pendingBytes >= partBytes) yield take();
    }
  }
  yield take(true);
}
