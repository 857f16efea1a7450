import { randomBytes } from "node:crypto";
import { type FileHandle, mkdir, open, rename, rm, stat } from "node:fs/promises";
import { join } from "node:path";

interface Draft {
  path: string;
  handle: FileHandle;
}

/** Files that are written under hidden names, and get their own only when all are complete and on disk. */
export class OutputFiles {
  readonly #folder: string;
  readonly #drafts = new Map<string, Draft>();

  constructor(folder: string) {
    this.#folder = folder;
  }

  async append(name: string, data: Uint8Array): Promise<void> {
    const { handle } = this.#drafts.get(name) ?? (await this.#begin(name));
    await handle.appendFile(data);
  }

  /** Names the files in the order in which they were begun, and returns their paths. */
  async publish(): Promise<string[]> {
    for (const { handle } of this.#drafts.values()) await handle.sync();
    for (const [name, { path }] of this.#drafts) await rename(path, join(this.#folder, name));
    return [...this.#drafts.keys()].map((name) => join(this.#folder, name));
  }

  /** Removes whatever has not been published. */
  async close(): Promise<void> {
    for (const { path, handle } of this.#drafts.values()) {
      await handle.close();
      await rm(path, { force: true });
    }
  }

  async #begin(name: string): Promise<Draft> {
    await mkdir(this.#folder, { recursive: true }).catch((error: NodeJS.ErrnoException) => {
      throw error.code === "EEXIST" ? new Error(`${this.#folder} is a file, not a folder`) : error;
    });
    // Found only at the rename, this would leave the other outputs replaced.
    const target = join(this.#folder, name);
    if ((await stat(target).catch(() => undefined))?.isDirectory()) {
      throw new Error(`${target} is a folder, not a file`);
    }
    const path = join(this.#folder, `.${name}.${randomBytes(4).toString("hex")}.partial`);
    const draft = { path, handle: await open(path, "ax") };
    this.#drafts.set(name, draft);
    return draft;
  }
}
