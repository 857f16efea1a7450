import type { ByteString } from "@inverta/encoding";

export interface KnownFormat {
  file: number;
  /** One for each buffer set. */
  texts: readonly string[];
  forValues: boolean;
}

/** Format buffers by format ID, for one session or for all. An ID is only a shorthand, so the oldest makes way. */
export class FormatPool {
  readonly #formats = new Map<ByteString, KnownFormat>();
  readonly #limit: number;

  constructor(limit: number) {
    this.#limit = limit;
  }

  get size(): number {
    return this.#formats.size;
  }

  get(id: ByteString): KnownFormat | undefined {
    return this.#formats.get(id);
  }

  keep(id: ByteString, format: KnownFormat): void {
    this.#formats.delete(id);
    if (this.#formats.size >= this.#limit) this.#formats.delete(this.#formats.keys().next().value ?? "");
    this.#formats.set(id, format);
  }

  /** Without an ID, all. */
  release(id?: ByteString): void {
    if (id === undefined) this.#formats.clear();
    else this.#formats.delete(id);
  }

  releaseWhere(chosen: (format: KnownFormat) => boolean): void {
    for (const [id, format] of this.#formats) if (chosen(format)) this.#formats.delete(id);
  }
}
