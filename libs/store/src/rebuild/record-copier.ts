import { type ByteString, InputError } from "@inverta/encoding";
import {
  checkedInput,
  type Descriptor,
  type FileLayout,
  type HyperExits,
  Naming,
  type RecordValues,
} from "@inverta/record";
import type { StoredRecord } from "../generation-reader.ts";

interface Side {
  file: number;
  layout: FileLayout;
}

/** Carries a file's records from one generation to the next, whose definition may be another. */
export class RecordCopier {
  readonly descriptors: readonly Descriptor[];
  /** Images stay as they are, unless they name another file's versions or hold other hyperdescriptors' values. */
  readonly rewrites: boolean;
  readonly #from: FileLayout;
  readonly #to: Side;
  readonly #exits: HyperExits;
  readonly #hyperChange: boolean;

  /** `from.layout` must read the images of earlier versions too. */
  constructor(from: Side, to: Side, exits: HyperExits) {
    this.#from = from.layout;
    this.#to = to;
    this.#exits = exits;
    this.descriptors = to.layout.descriptors;
    this.#hyperChange = hyperNames(from.layout) !== hyperNames(to.layout);
    this.rewrites = from.file !== to.file || this.#hyperChange;
  }

  /** Throws an InputError for a record that the new definition cannot index. */
  copy({ isn, image }: StoredRecord): { image: ByteString; record: RecordValues } {
    const { file, layout } = this.#to;
    const adopted = layout.adopt(this.#read(isn, image), this.#from);
    const completion = { file, before: undefined, system: undefined, valuesMax: 1, exits: this.#exits };
    try {
      const record = checkedInput(layout, { naming: Naming.short }, () =>
        this.#hyperChange ? layout.complete(adopted, completion) : adopted,
      );
      return { image: this.rewrites ? layout.compress(record) : image, record };
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      throw new InputError(`the record with ISN ${isn} does not fit the definition: ${error.message}`);
    }
  }

  /** For an image that `copy` gave. */
  decompress(image: ByteString): RecordValues {
    const { layout } = this.#to;
    return this.rewrites ? layout.decompress(image) : layout.adopt(this.#from.decompress(image), this.#from);
  }

  #read(isn: number, image: ByteString): RecordValues {
    try {
      return this.#from.decompress(image);
    } catch (error) {
      throw new InputError(`the record with ISN ${isn} cannot be read. ${(error as Error).message}`);
    }
  }
}

function hyperNames({ descriptors }: FileLayout): string {
  return descriptors.flatMap(({ kind, name }) => (kind === "hyper" ? name : [])).join();
}
