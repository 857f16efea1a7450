import { appendFileSync, renameSync, statSync } from "node:fs";

const logBytesMax = 8 * 2 ** 20;

/** Appends lines to a file. A full file becomes `<path>.1`, which bounds the two together. */
export class LogFile {
  readonly path: string;
  readonly #bytesMax: number;
  #bytes: number;

  constructor(path: string, bytesMax = logBytesMax) {
    this.path = path;
    this.#bytesMax = bytesMax;
    this.#bytes = statSync(path, { throwIfNoEntry: false })?.size ?? 0;
  }

  write(line: string): void {
    const bytes = Buffer.from(`${line}\n`).subarray(0, this.#bytesMax);
    try {
      if (this.#bytes + bytes.length > this.#bytesMax) {
        this.#bytes = 0;
        renameSync(this.path, `${this.path}.1`);
      }
      appendFileSync(this.path, bytes, { mode: 0o600 });
      this.#bytes += bytes.length;
    } catch {
      // A full disk must not take the supervisor, and with it every service, down.
    }
  }
}
