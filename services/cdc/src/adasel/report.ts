/** The printed report (DDDRUCK): lines folded to the line size, on pages that a form feed separates. */
export class Report {
  readonly #lineSize: number;
  readonly #pageSize: number;
  #text = "";
  #page = 0;
  #linesLeft = 0;

  constructor({ lineSize, pageSize }: { lineSize: number; pageSize: number }) {
    this.#lineSize = lineSize;
    this.#pageSize = pageSize;
  }

  /** What `take` would return now. */
  get readyCharacters(): number {
    return this.#text.length;
  }

  /** A long line breaks at the last blank that fits, or else at the line size. */
  print(line: string): void {
    const characters = Array.from(line);
    let start = 0;
    while (characters.length - start > this.#lineSize) {
      const blank = characters.slice(start, start + this.#lineSize + 1).lastIndexOf(" ");
      const end = start + (blank > 0 ? blank : this.#lineSize);
      this.#add(characters.slice(start, end).join("").trimEnd());
      for (start = end; characters[start] === " "; ) start++;
    }
    if (start === 0 || start < characters.length) this.#add(characters.slice(start).join(""));
  }

  skip(lines: number): void {
    for (let line = 0; line < lines; line++) this.#add("");
  }

  /** Takes effect with the next line, so no page is empty. */
  newPage(): void {
    this.#linesLeft = 0;
  }

  take(): string {
    const text = this.#text;
    this.#text = "";
    return text;
  }

  #add(line: string): void {
    if (this.#linesLeft === 0) {
      const heading = `ADASEL  PAGE ${++this.#page}`.slice(0, this.#lineSize);
      this.#text += `${this.#page > 1 ? "\f" : ""}${heading}\n`;
      this.#linesLeft = this.#pageSize - 1;
    }
    this.#text += `${line}\n`;
    this.#linesLeft--;
  }
}
