import type { FileEvent } from "@inverta/api/plog/v1/log_entry";

/** The files that a regenerate follows through the log, whatever numbers they get there. */
export class FileScope {
  readonly #byDefault: boolean;
  readonly #exceptions: Set<number>;
  /** The files that come from later saves, with the positions of those. */
  readonly #copies: ReadonlyMap<number, number>;
  readonly #renumberings: [from: number, to: number][] = [];

  /** With no `files`, all but those excluded. */
  constructor(
    { files, exclude }: { files: readonly number[]; exclude: readonly number[] },
    copies: ReadonlyMap<number, number> = new Map(),
  ) {
    this.#byDefault = files.length === 0;
    this.#exceptions = new Set(this.#byDefault ? exclude : files.filter((file) => !exclude.includes(file)));
    this.#copies = copies;
  }

  has(file: number): boolean {
    return this.#byDefault !== this.#exceptions.has(file);
  }

  /** Whether the entry at this position must be applied to the file. */
  needs(file: number, position: number): boolean {
    return this.has(file) && position > (this.#copies.get(file) ?? 0);
  }

  /** The same for a file event. Each must pass through here once, in order. */
  pass({ definition, previous }: FileEvent, position: number): boolean {
    const file = definition?.file ?? 0;
    if (!previous) return this.needs(file, position);
    const isFollowed = this.has(previous.file);
    this.#exceptions.delete(previous.file);
    this.#set(file, isFollowed);
    this.#renumberings.push([previous.file, file]);
    return isFollowed;
  }

  /** What has become of a number of the save. */
  numberNow(saved: number): number {
    return this.#renumberings.reduce((file, [from, to]) => (file === from ? to : file), saved);
  }

  drop(file: number): void {
    this.#set(file, false);
  }

  #set(file: number, isFollowed: boolean): void {
    if (isFollowed === this.#byDefault) this.#exceptions.delete(file);
    else this.#exceptions.add(file);
  }
}
