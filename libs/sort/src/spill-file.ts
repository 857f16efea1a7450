import { randomUUID } from "node:crypto";
import { type FileHandle, mkdir, open, readdir, rm } from "node:fs/promises";
import { join } from "node:path";
import { deserialize, serialize } from "node:v8";

export interface BlockPlace {
  readonly offset: number;
  readonly length: number;
}

const spillName = /^spill-[0-9a-f-]{36}$/;

/** Blocks of items on disk. The file loses its name at once, so its space is freed however the process ends. */
export class SpillFile<Item> {
  readonly #handle: FileHandle;
  #size = 0;

  private constructor(handle: FileHandle) {
    this.#handle = handle;
  }

  static async create<Item>(folder: string): Promise<SpillFile<Item>> {
    await mkdir(folder, { recursive: true, mode: 0o700 });
    const path = join(folder, `spill-${randomUUID()}`);
    const handle = await open(path, "ax+", 0o600);
    await rm(path, { force: true });
    return new SpillFile(handle);
  }

  async append(items: readonly Item[]): Promise<BlockPlace> {
    const bytes = serialize(items);
    await this.#handle.appendFile(bytes);
    this.#size += bytes.length;
    return { offset: this.#size - bytes.length, length: bytes.length };
  }

  async read({ offset, length }: BlockPlace): Promise<Item[]> {
    const { buffer, bytesRead } = await this.#handle.read(Buffer.allocUnsafe(length), 0, length, offset);
    if (bytesRead !== length) throw new Error(`a spill file ends at byte ${offset + bytesRead}, too early`);
    return deserialize(buffer);
  }

  close(): Promise<void> {
    return this.#handle.close();
  }
}

/** Creates the folder, and removes the empty file of a process that died between creating and unlinking it. */
export async function prepareSpillFolder(folder: string): Promise<void> {
  await mkdir(folder, { recursive: true, mode: 0o700 });
  for (const name of await readdir(folder)) {
    if (spillName.test(name)) await rm(join(folder, name), { force: true });
  }
}
