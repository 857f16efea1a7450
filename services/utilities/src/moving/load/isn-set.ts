const pageIsns = 0x1_0000;
/** Beyond it, a page's bits take less time than its list. */
const listedMax = 128;

/** A bit for each ISN where they are dense, and a short list where they are few. */
export class IsnSet {
  readonly #pages = new Map<number, number[] | Uint8Array>();

  has(isn: number): boolean {
    const page = this.#pages.get(isn >>> 16);
    const low = isn % pageIsns;
    if (page instanceof Uint8Array) return ((page[low >> 3] ?? 0) & (1 << (low & 7))) !== 0;
    return page?.includes(low) ?? false;
  }

  add(isn: number): void {
    const page = this.#pages.get(isn >>> 16);
    const low = isn % pageIsns;
    if (page instanceof Uint8Array) setBit(page, low);
    else if (!page) this.#pages.set(isn >>> 16, [low]);
    else if (page.push(low) > listedMax) {
      const bits = new Uint8Array(pageIsns / 8);
      for (const listed of page) setBit(bits, listed);
      this.#pages.set(isn >>> 16, bits);
    }
  }
}

function setBit(bits: Uint8Array, at: number): void {
  bits[at >> 3] = (bits[at >> 3] ?? 0) | (1 << (at & 7));
}
