import { Response, ResponseError } from "@inverta/call";
import type { ByteString } from "@inverta/encoding";
import type { Share } from "@inverta/service";

export interface KnownFormat {
  file: number;
  /** One for each buffer set. */
  texts: readonly string[];
  forValues: boolean;
}

const poolBytesMax = 64 * 1024 * 1024;
const formatOverheadBytes = 256;

/** Format buffers by format ID, for one session or for all. An ID is only a shorthand, so the oldest makes way. */
export class FormatPool {
  readonly #formats = new Map<ByteString, KnownFormat>();
  readonly #limit: number;
  readonly #share: Share | undefined;
  #bytes = 0;

  /** The pool of all sessions belongs to no client, and so has no share. */
  constructor(limit: number, share?: Share) {
    this.#share = share;
    this.#limit = limit;
  }

  get size(): number {
    return this.#formats.size;
  }

  get(id: ByteString): KnownFormat | undefined {
    return this.#formats.get(id);
  }

  keep(id: ByteString, format: KnownFormat): void {
    const bytes = bytesOf(format);
    this.release(id);
    for (const oldest of this.#formats.keys()) {
      if (this.#formats.size < this.#limit && this.#bytes + bytes <= poolBytesMax) break;
      this.release(oldest);
    }
    if (this.#share?.take(bytes) === false) throw noRoomToKeep(this.#share);
    this.#bytes += bytes;
    this.#formats.set(id, format);
  }

  /** Without an ID, all. */
  release(id?: ByteString): void {
    for (const key of id === undefined ? this.#formats.keys() : [id]) {
      const format = this.#formats.get(key);
      if (!format) continue;
      this.#formats.delete(key);
      this.#bytes -= bytesOf(format);
      this.#share?.add(-bytesOf(format));
    }
  }

  releaseWhere(chosen: (format: KnownFormat) => boolean): void {
    for (const [id, format] of this.#formats) if (chosen(format)) this.release(id);
  }
}

export function noRoomToKeep({ budget }: Share): ResponseError {
  const message = `the ${budget.bytesMax} bytes for all sessions' ISN lists, read sequences and formats are in use; release some with RC`;
  return new ResponseError(Response.tooManyCommandIds, message);
}

function bytesOf({ texts }: KnownFormat): number {
  return texts.reduce((sum, text) => sum + text.length, formatOverheadBytes);
}
