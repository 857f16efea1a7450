/** PostgreSQL silently cuts a longer identifier. */
export const IDENTIFIER_BYTES_MAX = 63;

/** The only way in which a name enters a statement. */
export function quote(name: string): string {
  return `"${name.replaceAll('"', '""')}"`;
}

export function qualify(schema: string, table: string): string {
  return `${quote(schema)}.${quote(table)}`;
}

/** Hands out the names of one schema's tables, or of one table's columns, each once. */
export class Names {
  readonly #taken: Set<string>;

  constructor(taken: Iterable<string>) {
    this.#taken = new Set(taken);
  }

  /** Lower case, with underscores for hyphens, cut to fit, and numbered from 2 if that name is taken. */
  take(stem: string, ending = ""): string {
    const plain = stem.toLowerCase().replaceAll("-", "_");
    for (let number = 1; ; number++) {
      const tail = number === 1 ? ending : `${ending}_${number}`;
      const name = cut(plain, IDENTIFIER_BYTES_MAX - tail.length) + tail;
      if (this.#taken.has(name)) continue;
      this.#taken.add(name);
      return name;
    }
  }
}

function cut(text: string, bytesMax: number): string {
  return text.slice(0, new TextEncoder().encodeInto(text, new Uint8Array(bytesMax)).read);
}
