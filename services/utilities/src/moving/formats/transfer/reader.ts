import type { FileDefinition, FileParameters } from "@inverta/api/catalog/v1/catalog";
import { type ByteString, InputError, toByteString, utf8 } from "@inverta/encoding";
import {
  type Chunk,
  chunkBytesMax,
  type LargeObjectReference,
  type RecordValues,
  recordToJson,
  referencesIn,
} from "@inverta/record";
import { compileDefinition, definitionFromMessage } from "@inverta/store";
import { asFault, type InputItem, type NamedLayout, type RecordReader } from "../contract.ts";
import { chosenFields } from "../field-names.ts";
import type { Block } from "./blocks.ts";
import { type MovedValues, recordMover } from "./record-mover.ts";

export interface TransferredFile extends NamedLayout {
  readonly definition: FileDefinition;
  readonly parameters: FileParameters | undefined;
  readonly topIsn: bigint;
}

/** One file of a transfer file, from its first block on. */
export class TransferInput {
  readonly file: TransferredFile;
  readonly #blocks: AsyncIterator<Block>;

  private constructor(file: TransferredFile, blocks: AsyncIterator<Block>) {
    this.file = file;
    this.#blocks = blocks;
  }

  static async open(source: AsyncIterable<Block>): Promise<TransferInput> {
    const blocks = source[Symbol.asyncIterator]();
    const first: Block | undefined = (await blocks.next()).value;
    if (first?.case !== "file" || !first.value.definition) throw new InputError("the input holds no file");
    const { definition, parameters, topIsn } = first.value;
    const { layout, naming } = compileDefinition(definitionFromMessage(definition));
    return new TransferInput({ definition, parameters, topIsn, layout, naming }, blocks);
  }

  /** The records as those of `target`, whose FDT may be another. */
  read(target: NamedLayout, fields: readonly string[] = []): RecordReader {
    const names = fields.length === 0 ? [] : chosenFields(this.file, fields).map(({ name }) => name);
    const move = recordMover(this.file.layout, target.layout, names);
    return {
      unit: "record",
      notes: [],
      keep: (image) => {
        const [isn, record] = [
          Number.parseInt(image, 10),
          this.#decompress(image.slice(image.indexOf(" ") + 1)),
        ];
        return `${utf8.encode(JSON.stringify({ ISN: isn || undefined, ...recordToJson(this.file.layout, record) }))}\n`;
      },
      batches: () => this.#batches(move),
    };
  }

  async *#batches(move: ReturnType<typeof recordMover>): AsyncGenerator<InputItem[]> {
    const { chunkedFields } = this.file.layout;
    let origin = 0;
    for (let block = await this.#next(); block; block = await this.#next()) {
      if (block.case === "fileEnd" || block.case === "end") continue;
      if (block.case !== "records") throw damaged("a large value has no record");
      const { isns, lengths } = block.value;
      const images = toByteString(block.value.images);
      const items: InputItem[] = [];
      let chunks: AsyncIterable<Chunk> | undefined;
      let end = 0;
      for (const [at, isn] of isns.entries()) {
        if (chunks) throw damaged("a record lacks its large values");
        const image = images.slice(end, end + (lengths[at] ?? 0));
        end += image.length;
        const stored = this.#decompress(image);
        const moved: MovedValues = new Map();
        const references = chunkedFields.length > 0 ? referencesIn(chunkedFields, stored) : [];
        if (references.length > 0) chunks = this.#chunks(references, moved);
        const source = `${isn} ${image}`;
        try {
          items.push({
            origin: ++origin,
            source,
            isn: isn || undefined,
            record: move(stored, moved),
            chunks,
          });
        } catch (error) {
          items.push({ origin, source, fault: asFault(error) });
        }
      }
      yield items;
      // Those of a record that was skipped or rejected are still to come.
      for await (const _ of chunks ?? []);
    }
  }

  async *#chunks(references: LargeObjectReference[], moved: MovedValues): AsyncGenerator<Chunk> {
    for (const reference of references) {
      const target = moved.get(reference.id);
      for (let [offset, number] = [0, 1]; offset < reference.bytes; offset += chunkBytesMax, number++) {
        const block = await this.#next();
        if (
          block?.case !== "largeValue" ||
          block.value.length !== Math.min(chunkBytesMax, reference.bytes - offset)
        )
          throw damaged("a large value is not whole");
        if (target) yield { id: target.id, number, offset, bytes: target.recode(toByteString(block.value)) };
      }
    }
  }

  async #next(): Promise<Block | undefined> {
    return (await this.#blocks.next()).value;
  }

  #decompress(image: ByteString): RecordValues {
    try {
      return this.file.layout.decompress(image);
    } catch {
      throw damaged("a record does not fit the FDT that comes with it");
    }
  }
}

function damaged(how: string): InputError {
  return new InputError(`the input is damaged: ${how}`);
}
