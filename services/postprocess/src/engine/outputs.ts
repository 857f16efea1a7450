import { createHash, type Hash } from "node:crypto";
import { create } from "@bufbuild/protobuf";
import { type OutputFile, OutputFileSchema } from "@inverta/api/postprocess/v1/postprocess";
import { InputError } from "@inverta/encoding";

export interface PartStep {
  readonly kind: "part";
  readonly name: string;
  readonly bytes: Uint8Array;
}

/** Within what one message of a call can carry. */
const partBytesMax = 1024 * 1024;

/** Appends to one output. */
export type OutputWriter = (content: Uint8Array | string) => Iterable<PartStep>;

/** The files of a run, with their sizes and checksums. */
export class Outputs {
  readonly #files = new Map<string, { bytes: number; hash: Hash }>();

  /** The output comes to exist with its first content, even if that is empty. */
  open(name: string): OutputWriter {
    const files = this.#files;
    const file = { bytes: 0, hash: createHash("sha256") };
    return function* write(content) {
      if ((files.get(name) ?? file) !== file) throw new InputError(`two outputs would be named ${name}`);
      const isNew = !files.has(name);
      const bytes = typeof content === "string" ? Buffer.from(content) : content;
      files.set(name, file);
      file.bytes += bytes.length;
      file.hash.update(bytes);
      if (isNew && bytes.length === 0) yield { kind: "part", name, bytes };
      for (let start = 0; start < bytes.length; start += partBytesMax) {
        yield { kind: "part", name, bytes: bytes.subarray(start, start + partBytesMax) };
      }
    };
  }

  /** Once all are complete. */
  list(): OutputFile[] {
    return [...this.#files].map(([name, { bytes, hash }]) =>
      create(OutputFileSchema, { name, bytes: BigInt(bytes), sha256: hash.digest("hex") }),
    );
  }
}
