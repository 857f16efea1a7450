import { mkdir, open, opendir, readFile, rename, rm, stat } from "node:fs/promises";
import { dirname, join, resolve } from "node:path";
import type { ArchiveStorage } from "./storage.ts";

/** An archive in a folder, with one writer. Segments hold record contents, so only their owner may read them. */
export class FolderStorage implements ArchiveStorage {
  readonly location: string;

  constructor(folder: string) {
    this.location = resolve(folder);
  }

  async create(name: string, bytes: Uint8Array): Promise<boolean> {
    const path = join(this.location, name);
    const taken = (await this.size(name)) !== undefined;
    if (!taken) {
      await mkdir(dirname(path), { recursive: true, mode: 0o700 });
      // The next attempt writes the same temporary name, so a crash leaves nothing behind for good.
      const temporary = `${path}.partial`;
      await using file = await open(temporary, "w", 0o600);
      await file.writeFile(bytes);
      await file.sync();
      await rename(temporary, path);
    }
    // Also for a name that is taken: its writer may have crashed just before this.
    await this.#syncFolders(dirname(path));
    return !taken;
  }

  read(name: string): Promise<Buffer | undefined> {
    return readFile(join(this.location, name)).catch(ignoreMissing);
  }

  async size(name: string): Promise<number | undefined> {
    return (await stat(join(this.location, name)).catch(ignoreMissing))?.size;
  }

  async *list(folder: string): AsyncGenerator<string> {
    const entries = await opendir(join(this.location, folder)).catch(ignoreMissing);
    for await (const entry of entries ?? []) {
      if (entry.isDirectory()) yield* this.list(`${folder}${entry.name}/`);
      else yield folder + entry.name;
    }
  }

  remove(name: string): Promise<void> {
    return rm(join(this.location, name), { force: true });
  }

  /** A new name is durable only once each folder on the way to it is. */
  async #syncFolders(folder: string): Promise<void> {
    await using handle = await open(folder, "r");
    await handle.sync();
    if (folder !== this.location) await this.#syncFolders(dirname(folder));
  }
}

function ignoreMissing(error: NodeJS.ErrnoException): undefined {
  if (error.code !== "ENOENT") throw error;
}
