import { randomBytes } from "node:crypto";
import { mkdir, rename, rm, stat, writeFile } from "node:fs/promises";
import { basename, dirname, join } from "node:path";
import { type ByteString, fromByteString, InputError } from "@inverta/encoding";
import { type FrameForm, frameRecords } from "@inverta/sequential";
import type { RejectOptions } from "./options.ts";

interface Reject {
  readonly bytes: Buffer;
  readonly reason: string;
}

const bytesMax = 64 * 1024 * 1024;

/** The diverted records. They are held until the end, since the other half of an update may be found only after the sort. */
export class Rejects {
  /** Of the reject file: that of the first faulty record's input. */
  #form: FrameForm = { framing: "none", littleEndian: false };
  readonly #options: RejectOptions | undefined;
  /** By their place among the records of all inputs. */
  readonly #rejects = new Map<number, Reject>();
  #faulty = 0;
  #bytes = 0;

  constructor(options: RejectOptions | undefined) {
    this.#options = options;
  }

  get count(): number {
    return this.#rejects.size;
  }

  async checkPaths(inputs: readonly string[]): Promise<void> {
    const statusOf = (path: string) => stat(path).catch(() => undefined);
    for (const path of this.#options ? [this.#options.path, `${this.#options.path}.txt`] : []) {
      const own = await statusOf(path);
      if (!own) continue;
      if (!own.isFile())
        throw new InputError(`the reject file ${path} would replace something that is not a file`);
      for (const input of await Promise.all(inputs.map(statusOf))) {
        if (input?.ino === own.ino && input.dev === own.dev)
          throw new InputError(`the reject file ${path} is an input: name another with --reject-file`);
      }
    }
  }

  /** Throws the reason, unless the record may be diverted. */
  addFaulty(ordinal: number, raw: ByteString, form: FrameForm, reason: string): void {
    if (!this.#options) throw new InputError(reason);
    const { recordsMax } = this.#options;
    if (++this.#faulty > recordsMax) {
      const [first] = this.#rejects.values();
      throw new InputError(
        `more records are faulty than the ${recordsMax} that may be diverted.\nThe first: ${first?.reason}\nThe last: ${reason}`,
      );
    }
    if (this.#faulty === 1) this.#form = form;
    if (form.littleEndian !== this.#form.littleEndian)
      throw new InputError(`${reason}. It cannot join rejects of the other byte order`);
    this.#add(ordinal, raw, reason);
  }

  /** It does not count against the limit. Adding it again changes nothing. */
  addOtherHalf(ordinal: number, raw: ByteString, faultyOrdinal: number): void {
    if (this.#rejects.has(ordinal)) return;
    const faulty = this.#rejects.get(faultyOrdinal)?.reason.split(", offset ")[0];
    this.#add(ordinal, raw, `the other half of the update in ${faulty}`);
  }

  /** Both files are written even when empty, so that those of an earlier run cannot mislead. */
  async write(): Promise<void> {
    if (!this.#options) return;
    const { path } = this.#options;
    const rejects = [...this.#rejects].sort(([left], [right]) => left - right).map(([, reject]) => reject);
    const records = frameRecords(
      this.#form,
      rejects.map(({ bytes }) => bytes),
    );
    await mkdir(dirname(path), { recursive: true });
    await writeWhole(path, records);
    await writeWhole(`${path}.txt`, rejects.map(({ reason }, at) => `${at + 1}: ${reason}\n`).join(""));
  }

  #add(ordinal: number, raw: ByteString, reason: string): void {
    this.#bytes += raw.length;
    if (this.#bytes > bytesMax)
      throw new InputError(`the diverted records pass ${bytesMax} bytes at ${reason}`);
    this.#rejects.set(ordinal, { bytes: fromByteString(raw), reason });
  }
}

async function writeWhole(path: string, content: Buffer | string): Promise<void> {
  const draft = join(dirname(path), `.${basename(path)}.${randomBytes(4).toString("hex")}.partial`);
  try {
    await writeFile(draft, content, { flush: content.length > 0 });
    await rename(draft, path);
  } finally {
    await rm(draft, { force: true });
  }
}
