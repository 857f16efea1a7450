import { type FileHandle, mkdir, open, readdir, rm } from "node:fs/promises";
import { join } from "node:path";
import { messageOf, OneAtATime } from "@inverta/service";

/** What may wait for the disk. More is dropped, so that a slow disk never holds up the hub. */
const QUEUED_BYTES_MAX = 8 * 1024 * 1024;
const NUMBER_DIGITS = 8;

export interface RingOptions {
  folder: string;
  /** Files are named `<stem>.<number>.<extension>`. */
  stem: string;
  extension: string;
  /** Begins each file. */
  header: Uint8Array;
  filesMax: number;
  fileBytesMax: number;
  onClosed(path: string): void;
  /** Called for a failure that differs from the last. */
  onProblem(problem: string): void;
  openFile?: typeof open;
}

interface OpenFile {
  handle: FileHandle;
  name: string;
  bytes: number;
}

interface Entry {
  bytes: Uint8Array;
  /** The commands or rows in it, for the count of losses. */
  items: number;
  onLost: (() => void) | undefined;
}

/** Files with rising numbers, of which the oldest goes when there are too many. No method ever rejects. */
export class Ring {
  /** The items that could not be written. */
  lost = 0;
  /** Why the last attempt failed; undefined once one succeeds. */
  problem: string | undefined;
  lastProblem: string | undefined;
  readonly #options: RingOptions;
  readonly #turns = new OneAtATime();
  #queuedBytes = 0;
  #file: OpenFile | undefined;

  constructor(options: RingOptions) {
    this.#options = options;
  }

  get openName(): string | undefined {
    return this.#file?.name;
  }

  append(bytes: Uint8Array, items: number, onLost?: () => void): void {
    if (this.#queuedBytes > 0 && this.#queuedBytes + bytes.length > QUEUED_BYTES_MAX) {
      this.#fail("the disk is too slow", items);
      onLost?.();
      return;
    }
    this.#queuedBytes += bytes.length;
    void this.#turns.run(async () => {
      await this.#write({ bytes, items, onLost });
      this.#queuedBytes -= bytes.length;
    });
  }

  /** Resolves when what was appended so far has been written or given up. */
  settled(): Promise<void> {
    return this.#turns.run(async () => {});
  }

  /** Closes the open file and returns its name. The next entry begins another. */
  closeFile(): Promise<string | undefined> {
    return this.#turns.run(() => this.#close());
  }

  async #write({ bytes, items, onLost }: Entry): Promise<void> {
    const { header, fileBytesMax } = this.#options;
    const filled = this.#file?.bytes ?? 0;
    if (filled > header.length && filled + bytes.length > fileBytesMax) await this.#close();
    try {
      this.#file ??= await this.#begin();
      const file = this.#file;
      const isFirst = file.bytes === 0;
      await appendWhole(file, isFirst ? Buffer.concat([header, bytes]) : bytes);
      this.problem = undefined;
      // Only now, so that a full disk cannot eat the ring file by file.
      if (isFirst) await this.#removeOldest().catch((error: unknown) => this.#fail(messageOf(error), 0));
    } catch (error) {
      this.#fail(messageOf(error), items);
      onLost?.();
    }
  }

  async #begin(): Promise<OpenFile> {
    const { folder, stem, extension, openFile = open } = this.#options;
    await mkdir(folder, { recursive: true, mode: 0o700 });
    const number = ((await this.#existing()).at(-1)?.number ?? 0) + 1;
    const name = `${stem}.${String(number).padStart(NUMBER_DIGITS, "0")}.${extension}`;
    return { handle: await openFile(join(folder, name), "wx", 0o600), name, bytes: 0 };
  }

  async #existing(): Promise<{ name: string; number: number }[]> {
    const { folder, stem, extension } = this.#options;
    return (await readdir(folder))
      .flatMap((name) => {
        const [, ofStem, number, ofExtension] = /^(.*)\.(\d+)\.(\w+)$/.exec(name) ?? [];
        return ofStem === stem && ofExtension === extension ? [{ name, number: Number(number) }] : [];
      })
      .sort((a, b) => a.number - b.number);
  }

  async #removeOldest(): Promise<void> {
    const { folder, filesMax } = this.#options;
    for (const { name } of (await this.#existing()).slice(0, -filesMax)) await rm(join(folder, name));
  }

  async #close(): Promise<string | undefined> {
    const file = this.#file;
    if (!file) return undefined;
    this.#file = undefined;
    const path = join(this.#options.folder, file.name);
    try {
      await file.handle.datasync().finally(() => file.handle.close());
      if (file.bytes === 0) await rm(path);
    } catch (error) {
      this.#fail(messageOf(error), 0);
    }
    if (file.bytes === 0) return undefined;
    this.#options.onClosed(path);
    return file.name;
  }

  #fail(problem: string, items: number): void {
    this.lost += items;
    if (problem !== this.lastProblem) this.#options.onProblem(problem);
    this.problem = problem;
    this.lastProblem = problem;
  }
}

/** A part that was written before a failure is cut off again, so that later entries stay readable. */
async function appendWhole(file: OpenFile, bytes: Uint8Array): Promise<void> {
  try {
    for (let done = 0; done < bytes.length; ) {
      done += (await file.handle.write(bytes, done, bytes.length - done, file.bytes + done)).bytesWritten;
    }
    file.bytes += bytes.length;
  } catch (error) {
    await file.handle.truncate(file.bytes).catch(() => {});
    throw error;
  }
}
