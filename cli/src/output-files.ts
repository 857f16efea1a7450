import { createHash, randomBytes } from "node:crypto";
import { type FileHandle, mkdir, open, readdir, rename, rm, stat } from "node:fs/promises";
import { hostname } from "node:os";
import { join } from "node:path";
import { fullDiskMessage, isDiskFull } from "@inverta/service/full-disk";

interface Draft {
  path: string;
  handle: FileHandle;
}

interface Publishing {
  /** Files that vouch for the others. They are the first to go and the last to come. */
  isMarker?(name: string): boolean;
  /** Outputs of an earlier run that this one may not have. */
  readonly obsolete?: readonly string[];
}

const machine = createHash("sha256").update(hostname()).digest("hex").slice(0, 8);
const draftName = /^\..+\.([0-9a-f]{8})-(\d+)-[0-9a-f]{8}\.partial$/;
/** For a writer on another machine, or one whose process ID has been given again. */
const draftAgeMsMax = 7 * 24 * 3600 * 1000;

/** Files that are written under hidden names, and get their own only when all are complete and on disk. */
export class OutputFiles {
  readonly #folder: string;
  readonly #drafts = new Map<string, Draft>();

  constructor(folder: string) {
    this.#folder = folder;
  }

  /** Makes the folder, and removes the drafts that killed runs have left there. Appending does so too. */
  async prepare(): Promise<void> {
    await mkdir(this.#folder, { recursive: true }).catch((error: NodeJS.ErrnoException) => {
      throw error.code === "EEXIST" ? new Error(`${this.#folder} is a file, not a folder`) : error;
    });
    for (const name of await readdir(this.#folder)) {
      const path = join(this.#folder, name);
      // Another user's draft is none of our business.
      if (await isAbandoned(name, path)) await rm(path, { force: true }).catch(() => {});
    }
  }

  async append(name: string, data: Uint8Array): Promise<void> {
    try {
      const { handle } = this.#drafts.get(name) ?? (await this.#begin(name));
      await handle.appendFile(data);
    } catch (error) {
      throw explainFullDisk(error, this.#folder);
    }
  }

  /**
   * Returns the paths, in the order in which the files were begun. All that they replace goes before the first
   * comes, so that wherever the process is killed the folder never holds the files of two runs.
   */
  async publish({ isMarker = () => false, obsolete = [] }: Publishing = {}): Promise<string[]> {
    const drafts = [...this.#drafts];
    for (const [, { handle }] of drafts) {
      await handle.sync().catch((error: unknown) => Promise.reject(explainFullDisk(error, this.#folder)));
    }
    const markers = drafts.filter(([name]) => isMarker(name));
    // The main output was begun first, and whoever waits for it should find those that explain it.
    const others = drafts.filter(([name]) => !isMarker(name)).reverse();
    if (drafts.length > 1) {
      const names = [...markers, ...others.toReversed()].map(([name]) => name);
      for (const name of [...names, ...obsolete]) await rm(join(this.#folder, name), { force: true });
      await this.#syncFolder();
    }
    for (const stage of [others, markers].filter((each) => each.length > 0)) {
      for (const [name, { path }] of stage) await rename(path, join(this.#folder, name));
      await this.#syncFolder();
    }
    return drafts.map(([name]) => join(this.#folder, name));
  }

  /** Removes whatever has not been published. */
  async close(): Promise<void> {
    for (const { path, handle } of this.#drafts.values()) {
      await handle.close();
      await rm(path, { force: true });
    }
  }

  async #begin(name: string): Promise<Draft> {
    if (this.#drafts.size === 0) await this.prepare();
    // Found only at the rename, this would leave the other outputs replaced.
    const target = join(this.#folder, name);
    if ((await stat(target).catch(() => undefined))?.isDirectory()) {
      throw new Error(`${target} is a folder, not a file`);
    }
    const path = join(
      this.#folder,
      `.${name}.${machine}-${process.pid}-${randomBytes(4).toString("hex")}.partial`,
    );
    const draft = { path, handle: await open(path, "ax") };
    this.#drafts.set(name, draft);
    return draft;
  }

  /** Some file systems cannot do it, and lose nothing else by that. */
  async #syncFolder(): Promise<void> {
    const handle = await open(this.#folder).catch(() => undefined);
    await handle?.sync().catch(() => {});
    await handle?.close();
  }
}

/** A failed write does not name its file. */
export function explainFullDisk(error: unknown, folder: string, advice = "nothing was written"): unknown {
  return isDiskFull(error) ? new Error(`${fullDiskMessage(folder)}; ${advice}`) : error;
}

async function isAbandoned(name: string, path: string): Promise<boolean> {
  const [, writer, pid] = draftName.exec(name) ?? [];
  if (!writer) return false;
  if (writer === machine && !isAlive(Number(pid))) return true;
  const changedMs = (await stat(path).catch(() => undefined))?.mtimeMs ?? Date.now();
  return Date.now() - changedMs > draftAgeMsMax;
}

function isAlive(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code !== "ESRCH";
  }
}
