import { createReadStream } from "node:fs";
import { mkdir, open, readdir, rename, rm, stat } from "node:fs/promises";
import { join, resolve } from "node:path";
import { Code, ConnectError } from "@connectrpc/connect";
import type { Save } from "@inverta/catalog";
import { messageOf } from "@inverta/service";
import { catalogueEntry, readSaveHeader } from "@inverta/store/recovery";

const saveName = /^db-\d+-[\w-]+\.save$/;

/** The service's own saves. They hold record contents, so only their owner may read them. */
export class SaveFolder {
  /** Empty if there is none. */
  readonly location: string;

  constructor(folder: string | undefined) {
    this.location = folder ? resolve(folder) : "";
  }

  pathOf(name: string): string {
    this.checkIsSet();
    return join(this.location, name);
  }

  checkIsSet(): void {
    if (!this.location)
      throw new ConnectError("the utilities service has no INVERTA_SAVE_FOLDER", Code.FailedPrecondition);
  }

  /** Returns the size, once the bytes are on disk. */
  async writeDraft(draft: string, bytes: AsyncIterable<Uint8Array>): Promise<number> {
    const path = this.pathOf(`.${draft}.partial`);
    try {
      await mkdir(this.location, { recursive: true, mode: 0o700 });
      await using file = await open(path, "w", 0o600);
      for await (const piece of bytes) await file.appendFile(piece);
      await file.sync();
      return (await file.stat()).size;
    } catch (error) {
      if (!["open", "mkdir", "write", "fsync"].includes(String((error as NodeJS.ErrnoException).syscall)))
        throw error;
      throw new ConnectError(
        `no save can be written to ${this.location}: ${messageOf(error)}`,
        Code.FailedPrecondition,
      );
    }
  }

  /** Returns the save's name. */
  async publish(draft: string, { id, database, time, basePosition, partial }: Save): Promise<string> {
    const kind = basePosition !== null ? "incremental" : partial ? "files" : "full";
    const name = `db-${database}-${time.toISOString().replace(/[-:]|\.\d+/g, "")}-${kind}-${id.slice(0, 8)}.save`;
    await rename(this.pathOf(`.${draft}.partial`), this.pathOf(name));
    await using folder = await open(this.location);
    await folder.sync();
    return name;
  }

  async removeDraft(draft: string): Promise<void> {
    if (this.location) await this.remove(`.${draft}.partial`);
  }

  remove(name: string): Promise<void> {
    return rm(this.pathOf(name), { force: true });
  }

  read(name: string): AsyncIterable<Uint8Array> {
    return createReadStream(this.pathOf(name));
  }

  async names(): Promise<string[]> {
    if (!this.location) return [];
    const names = await readdir(this.location).catch((error: NodeJS.ErrnoException) => {
      if (error.code !== "ENOENT") throw error;
    });
    return names?.filter((name) => saveName.test(name)) ?? [];
  }

  async describe(name: string): Promise<Save> {
    const path = this.pathOf(name);
    const header = await readSaveHeader(path, this.read(name));
    return catalogueEntry(header, { bytes: (await stat(path)).size, inFolder: true, location: name });
  }

  problemWith({ location }: Save): Promise<string | undefined> {
    return this.describe(location).then(
      () => undefined,
      (error: unknown) => ConnectError.from(error).rawMessage,
    );
  }
}
