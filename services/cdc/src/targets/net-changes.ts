import type { FileEvent, LogEntry } from "@inverta/api/plog/v1/log_entry";
import { type ByteString, toByteString } from "@inverta/encoding";

export interface NetChange {
  /** Empty where there was or is no record. */
  readonly before: ByteString;
  readonly after: ByteString;
}

const OVERHEAD_BYTES = 100;

/** For each record of some files, its first before image and its last after image in a stretch of the log. */
export class NetChanges {
  readonly #files: Map<number, Map<number, NetChange>>;
  #bytes = 0;

  constructor(files: readonly number[]) {
    this.#files = new Map(files.map((file) => [file, new Map()]));
  }

  get bytes(): number {
    return this.#bytes;
  }

  /** By ISN. */
  of(file: number): ReadonlyMap<number, NetChange> {
    return this.#files.get(file) ?? new Map();
  }

  /** Returns the entry's event if it is one of these files as a whole, which no images can express. */
  add({ content, position }: LogEntry): FileEvent | undefined {
    if (content.case === undefined) throw new Error(`log entry ${position} was written by a newer Inverta`);
    if (content.case === "fileEvent" && this.#files.has(content.value.definition?.file ?? 0))
      return content.value;
    if (content.case !== "transaction") return undefined;
    for (const change of content.value.changes) {
      const records = this.#files.get(change.file);
      if (!records) continue;
      const isn = Number(change.isn);
      const known = records.get(isn);
      records.set(isn, {
        before: known?.before ?? toByteString(change.before),
        after: toByteString(change.after),
      });
      this.#bytes +=
        change.after.length + (known ? -known.after.length : change.before.length + OVERHEAD_BYTES);
    }
    return undefined;
  }
}
