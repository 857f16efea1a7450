interface Cause {
  readonly field: string | undefined;
  readonly reason: string;
}

const causesMax = 100;

/** Warnings about single values, of which there may be millions: one line for each cause, with a count. */
export class Tally {
  readonly #causes = new Map<string, { count: number; first: string | undefined }>();
  #others = 0;

  add(subject: string, { field, reason }: Cause, place?: string): void {
    const text = `${subject}: ${field ? `field ${field}: ` : ""}${reason}`;
    const known = this.#causes.get(text);
    if (known) known.count++;
    else if (this.#causes.size < causesMax) this.#causes.set(text, { count: 1, first: place });
    else this.#others++;
  }

  lines(): string[] {
    const lines = [...this.#causes].map(([text, { count, first }]) => {
      const place = first ? `, ${count === 1 ? "at" : "first at"} ${first}` : "";
      return `${text} (${count === 1 ? "once" : `${count} times`}${place})`;
    });
    return this.#others > 0 ? [...lines, `and ${this.#others} more, for other causes`] : lines;
  }
}
