// One extract, read to its end before anything changes.
import { createHash, type Hash } from "node:crypto";
import type { ByteString } from "@inverta/encoding";
import { isFileEvent, type Source } from "@inverta/postprocess/engine";
import { Sorter, type SortOrder } from "@inverta/sort";

/** A change. The image is the input's: the after image or, for a delete, the before image. */
export interface SourceChange {
  readonly file: number;
  readonly isn: number;
  readonly ordinal: number;
  readonly timeMicros: number;
  readonly deleted: boolean;
  /** It stores the record or, in a last change, an earlier one did. So the file need not have it. */
  readonly stores: boolean;
  readonly image: ByteString;
}

/** What an extract has of one file. */
export interface FilePart {
  /** Of its changes and not of the input's bytes, so that framing, packing and other files play no part. */
  readonly digest: Buffer;
  readonly firstMicros: number;
  readonly lastMicros: number;
  /** The last one. */
  readonly utilityRun: { kind: "loaded" | "emptied"; place: string; ordinal: number } | undefined;
}

interface GrowingPart {
  hash: Hash;
  firstMicros: number;
  lastMicros: number;
  utilityRun: FilePart["utilityRun"];
}

const digestBytes = 8;
const memoryBytes = 32 * 1024 * 1024;
const byRecord: SortOrder<SourceChange> = {
  compare: (left, right) => left.file - right.file || left.isn - right.isn || left.ordinal - right.ordinal,
  bytesOf: ({ image }) => image.length + 120,
};

/** Close it, whatever happens. */
export class SortedExtract {
  /** Only of the files that it mentions. */
  readonly parts = new Map<number, FilePart>();
  readonly #sorter: Sorter<SourceChange>;

  constructor(spillFolder: string) {
    this.#sorter = new Sorter(byRecord, { memoryBytes, spillFolder });
  }

  async read(source: Source, signal: AbortSignal): Promise<void> {
    const parts = new Map<number, GrowingPart>();
    let ordinal = 0;
    for await (const items of source.changes) {
      signal.throwIfAborted();
      const changes: SourceChange[] = [];
      for (const item of items) {
        const { file, kind } = item;
        const part = parts.get(file) ?? {
          hash: createHash("sha256"),
          firstMicros: 0,
          lastMicros: 0,
          utilityRun: undefined,
        };
        parts.set(file, part);
        ordinal++;
        if (isFileEvent(item)) {
          part.hash.update(`${kind};`);
          part.utilityRun = { kind: item.kind, place: item.place, ordinal };
          continue;
        }
        const { isn, timeMicros } = item;
        const deleted = kind === "delete";
        const image = deleted ? item.before : item.after;
        part.hash.update(`${kind} ${isn} ${timeMicros} ${image.length};${image}`, "latin1");
        part.firstMicros = Math.min(part.firstMicros || timeMicros, timeMicros);
        part.lastMicros = Math.max(part.lastMicros, timeMicros);
        changes.push({ file, isn, ordinal, timeMicros, deleted, stores: kind === "store", image });
      }
      await this.#sorter.add(changes);
    }
    for (const [file, { hash, ...part }] of parts)
      this.parts.set(file, { ...part, digest: hash.digest().subarray(0, digestBytes) });
  }

  /**
   * Each record's last change since its file's last utility run, by file and ISN. That is all it takes for ADASEL
   * too: a back-out has images of its own, and an update ends with its after image. `onOlder` hears of a
   * change that is older than the one before it.
   */
  async *lastChanges(onOlder: (change: SourceChange) => void): AsyncGenerator<SourceChange[]> {
    let last: SourceChange | undefined;
    for await (const changes of this.#sorter.sorted()) {
      const settled: SourceChange[] = [];
      for (const change of changes) {
        if (change.ordinal < (this.parts.get(change.file)?.utilityRun?.ordinal ?? 0)) continue;
        if (last?.isn !== change.isn || last.file !== change.file) {
          if (last) settled.push(last);
          last = change;
          continue;
        }
        if (change.timeMicros < last.timeMicros) onOlder(change);
        last = last.stores ? { ...change, stores: true } : change;
      }
      yield settled;
    }
    if (last) yield [last];
  }

  close(): Promise<void> {
    return this.#sorter.close();
  }
}
