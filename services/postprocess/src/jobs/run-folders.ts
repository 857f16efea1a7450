import { appendFile, mkdir, open, readdir, rename, rm } from "node:fs/promises";
import { dirname, join, resolve } from "node:path";
import type { ProfileRun } from "@inverta/catalog";

type Run = Pick<ProfileRun, "profile" | "number">;

/** The service's output folder. A run writes a hidden draft, which one rename makes the run's folder. */
export class RunFolders {
  readonly #root: string;

  constructor(root: string) {
    this.#root = resolve(root);
  }

  folderOf({ profile, number }: Run): string {
    return join(this.#root, profile, String(number).padStart(10, "0"));
  }

  async begin(run: Run): Promise<void> {
    await mkdir(this.#draftOf(run), { recursive: true });
  }

  append(run: Run, name: string, bytes: Uint8Array): Promise<void> {
    return appendFile(join(this.#draftOf(run), name), bytes);
  }

  /** Makes the draft outlast a power cut. */
  async seal(run: Run): Promise<void> {
    const draft = this.#draftOf(run);
    const files = (await readdir(draft)).map((name) => join(draft, name));
    for (const path of [...files, draft, dirname(draft), this.#root]) await sync(path);
  }

  /** It can be repeated. */
  async publish(run: Run): Promise<void> {
    const folder = this.folderOf(run);
    await rename(this.#draftOf(run), folder).catch(ignoreMissing);
    await sync(dirname(folder)).catch(ignoreMissing);
  }

  /** The folder is hidden first, so that nobody finds a part of it. */
  async remove(run: Run): Promise<void> {
    await rename(this.folderOf(run), this.#draftOf(run)).catch(ignoreMissing);
    await rm(this.#draftOf(run), { recursive: true, force: true });
  }

  async removeProfile(profile: string): Promise<void> {
    const hidden = join(this.#root, `.${profile}.deleted`);
    await rm(hidden, { recursive: true, force: true });
    await rename(join(this.#root, profile), hidden).catch(ignoreMissing);
    await rm(hidden, { recursive: true, force: true });
  }

  #draftOf({ profile, number }: Run): string {
    return join(this.#root, profile, `.${number}.partial`);
  }
}

async function sync(path: string): Promise<void> {
  const handle = await open(path);
  await handle.sync().finally(() => handle.close());
}

function ignoreMissing(error: NodeJS.ErrnoException): void {
  if (error.code !== "ENOENT") throw error;
}
