import type { MessageInitShape } from "@bufbuild/protobuf";
import type { FileDefinition, FileParametersSchema } from "@inverta/api/catalog/v1/catalog";
import { type ByteString, fromByteString } from "@inverta/encoding";
import { type Chunk, referencesIn } from "@inverta/record";
import { storedForm } from "@inverta/store/moving";
import type { NamedLayout, OutputRecord, RecordWriter } from "../contract.ts";
import { piecesOf } from "../large-values.ts";
import { faultOf } from "../response-fault.ts";
import { BlockWriter } from "./blocks.ts";

export interface TransferHeader {
  readonly definition: FileDefinition;
  readonly parameters?: MessageInitShape<typeof FileParametersSchema> | undefined;
  readonly topIsn?: bigint;
}

/** Writes files one after the other. */
export class TransferWriter {
  readonly #blocks = new BlockWriter();
  #files = 0;

  file(file: NamedLayout & TransferHeader, { isLast }: { isLast: boolean }): RecordWriter {
    const { layout, naming, definition, parameters, topIsn } = file;
    const blocks = this.#blocks;
    const files = BigInt(++this.#files);
    let [isns, lengths, images]: [number[], number[], ByteString] = [[], [], ""];
    let count = 0n;
    const endBlock = (): void => {
      if (isns.length > 0)
        blocks.add({ case: "records", value: { isns, lengths, images: fromByteString(images) } });
      count += BigInt(isns.length);
      [isns, lengths, images] = [[], [], ""];
    };
    const addImage = ({ isn = 0, record }: OutputRecord): Chunk[] | undefined => {
      try {
        const { image, chunks } = storedForm(layout, record);
        isns.push(isn);
        lengths.push(image.length);
        images += image;
        return chunks;
      } catch (error) {
        throw faultOf(error, naming);
      }
    };
    const addPiece = (bytes: ByteString): void =>
      blocks.add({ case: "largeValue", value: fromByteString(bytes) });
    blocks.add({ case: "file", value: { definition, parameters, topIsn } });
    return {
      get pendingBytes() {
        return blocks.pendingBytes + images.length;
      },
      add(record) {
        const chunks = addImage(record);
        if (!chunks) return;
        endBlock();
        for (const { bytes } of chunks) addPiece(bytes);
      },
      async *addLarge(record, read) {
        addImage(record);
        endBlock();
        for (const reference of referencesIn(layout.chunkedFields, record.record))
          for await (const bytes of piecesOf(reference, read)) yield addPiece(bytes);
      },
      take(last) {
        endBlock();
        if (last) blocks.add({ case: "fileEnd", value: { count } });
        if (last && isLast) blocks.add({ case: "end", value: { count: files } });
        return blocks.take();
      },
    };
  }
}
