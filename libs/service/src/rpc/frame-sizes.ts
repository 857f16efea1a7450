const HEADER_BYTES = 5;

/** Follows a body in which each message has a flag byte and four of length before it, as in gRPC and Connect streams. */
export class FrameSizes {
  /** Of the latest message whose header has come. */
  bytes = 0;
  isCompressed = false;
  #missingBytes = 0;
  #headerBytes = 0;
  #length = 0;

  get isWhole(): boolean {
    return this.#missingBytes === 0;
  }

  add(chunk: Uint8Array): void {
    for (let at = 0; at < chunk.length; ) {
      if (this.#missingBytes > 0) {
        const taken = Math.min(this.#missingBytes, chunk.length - at);
        this.#missingBytes -= taken;
        at += taken;
      } else this.#addHeaderByte(chunk[at++] as number);
    }
  }

  #addHeaderByte(byte: number): void {
    if (this.#headerBytes++ === 0) this.isCompressed = (byte & 1) === 1;
    else this.#length = this.#length * 256 + byte;
    if (this.#headerBytes < HEADER_BYTES) return;
    this.bytes = this.#missingBytes = this.#length;
    this.#headerBytes = this.#length = 0;
  }
}
