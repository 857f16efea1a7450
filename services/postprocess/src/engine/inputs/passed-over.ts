const filesNamedMax = 20;

/** What the inputs hold and the rows will not. */
export class PassedOver {
  #userData = 0;
  readonly #otherFiles = new Map<number, number>();
  readonly #references = new Map<number, number>();

  addUserData(): void {
    this.#userData++;
  }

  addOtherFile(file: number): void {
    this.#otherFiles.set(file, (this.#otherFiles.get(file) ?? 0) + 1);
  }

  addReferences(file: number, count: number): void {
    if (count > 0) this.#references.set(file, (this.#references.get(file) ?? 0) + count);
  }

  *warnings(): Iterable<string> {
    const others = [...this.#otherFiles]
      .sort(([left], [right]) => left - right)
      .map(([file, count]) => `${count} of file ${file}`);
    if (others.length > filesNamedMax)
      others.push(`those of ${others.splice(filesNamedMax).length} more files`);
    if (others.length > 0) yield `records of other files passed over: ${others.join(", ")}`;
    if (this.#userData > 0) yield `C5 records passed over: ${this.#userData}`;
    for (const [file, count] of this.#references) {
      yield `file ${file}: large objects that lie in the LOB file, so that the input has a reference and not the value: ${count}`;
    }
  }
}
