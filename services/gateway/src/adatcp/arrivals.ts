const JOINED_BYTES_MAX = 4096;

/** The bytes that have come, in the pieces that they came in. Nothing is allocated on a length's say-so. */
export class Arrivals {
  readonly #pieces: Buffer[] = [];
  #bytes = 0;

  get bytes(): number {
    return this.#bytes;
  }

  add(piece: Buffer): void {
    this.#pieces.push(piece);
    this.#bytes += piece.length;
    // Each piece takes some hundred bytes, so a frame that trickles in is joined as it goes.
    for (let last = this.#pieces.length - 1; last > 0; last--) {
      const [earlier, later] = [this.#pieces[last - 1], this.#pieces[last]] as [Buffer, Buffer];
      if (earlier.length + later.length > JOINED_BYTES_MAX) break;
      this.#pieces.splice(last - 1, 2, Buffer.concat([earlier, later]));
    }
  }

  /** A buffer that starts with the next `bytes`, which must have come. */
  peek(bytes: number): Buffer {
    const [first] = this.#pieces;
    if (first && first.length >= bytes) return first;
    const joined = Buffer.concat(this.#pieces.splice(0));
    this.#pieces.push(joined);
    return joined;
  }

  take(bytes: number): Buffer {
    const start = this.peek(bytes);
    this.skip(bytes);
    return start.length === bytes ? start : start.subarray(0, bytes);
  }

  /** Returns how many of them had come. */
  skip(bytes: number): number {
    const skipped = Math.min(bytes, this.#bytes);
    this.#bytes -= skipped;
    for (let left = skipped; left > 0; ) {
      const first = this.#pieces.shift() as Buffer;
      if (first.length > left) this.#pieces.unshift(first.subarray(left));
      left -= first.length;
    }
    return skipped;
  }
}
