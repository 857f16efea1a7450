// Files as a snapshot shows them. Here stored images become records.
import type { Catalog } from "@inverta/catalog";
import type { RecordValues } from "@inverta/record";
import { Definitions, definitionToMessage, openSnapshot, readChunkedRange } from "@inverta/store";
import type { FileSnapshot, ListedRecord } from "@inverta/store/moving";
import { noFile } from "../checks/choose-files.ts";
import type { Nuclei } from "../nuclei.ts";
import { cipherOf } from "./cipher.ts";
import type { NamedLayout, ReadRange } from "./formats/contract.ts";
import type { TransferHeader } from "./formats/transfer/writer.ts";

export interface SourceRecord extends Omit<ListedRecord, "image"> {
  record: RecordValues;
}

export interface SourceFile extends NamedLayout, TransferHeader {
  readonly tables: Omit<FileSnapshot, "close" | "position">;
  readonly read: ReadRange;
  decompressed(pages: AsyncIterable<ListedRecord[]>): AsyncGenerator<SourceRecord[]>;
}

export interface SourceFiles {
  readonly position: bigint;
  /** In the order asked for. */
  readonly files: [SourceFile, ...SourceFile[]];
  close(): Promise<void>;
}

/** The snapshot has every ET acknowledged so far. `numbers` is not empty. */
export async function openSourceFiles(
  { catalog, nuclei }: { catalog: Catalog; nuclei: Nuclei },
  database: number,
  numbers: readonly number[],
  signal: AbortSignal,
  /** Without one, the records of a ciphered file stay sealed. */
  cipherCode?: string,
): Promise<SourceFiles> {
  await nuclei.ask(database, signal, (nucleus) => nucleus.flushBuffers({}, { signal }));
  const snapshot = await openSnapshot(catalog, database, numbers, signal);
  try {
    const definitions = new Definitions(catalog, database);
    const files: SourceFile[] = [];
    for (const number of numbers) {
      const found = snapshot?.files.get(number);
      if (!snapshot || !found) throw noFile(database, number);
      const compiled = await definitions.get(number, found.fdtVersion);
      const { layout, naming } = compiled;
      const cipher =
        cipherCode === undefined ? undefined : await cipherOf(number, { layout, ...found }, cipherCode);
      const recordOf = (image: string): RecordValues =>
        cipher?.open(layout.decompress(image)) ?? layout.decompress(image);
      files.push({
        ...{ layout, naming, definition: definitionToMessage(compiled), parameters: found.parameters },
        tables: { ...found, sql: snapshot.sql },
        read: (...range) => readChunkedRange(snapshot.sql, ...range),
        async *decompressed(pages) {
          for await (const page of pages)
            yield page.map(({ isn, key, image }) => ({ isn, key, record: recordOf(image) }));
        },
      });
    }
    return {
      position: BigInt(snapshot?.position ?? 0),
      files: files as SourceFiles["files"],
      close: async () => snapshot?.close(),
    };
  } catch (error) {
    await snapshot?.close();
    throw error;
  }
}
