import { create } from "@bufbuild/protobuf";
import { Code, ConnectError } from "@connectrpc/connect";
import {
  type ChunkRange,
  type FileEvent,
  type LogEntry,
  type Transaction,
  UserNoteSchema,
} from "@inverta/api/plog/v1/log_entry";
import type { ArchivedChunk } from "@inverta/api/plog/v1/segment";
import { fromByteString, toByteString } from "@inverta/encoding";
import type { HyperExits } from "@inverta/record";
import { flushEntries } from "../flush.ts";
import { replayFileEvent } from "../rebuild/replay-file-event.ts";
import type { FileScope } from "./file-scope.ts";
import { storeChunks } from "./load-save.ts";
import { imageWithObjects, type ObjectNames } from "./object-names.ts";
import type { Staging } from "./staging.ts";

export type LoggedChunk = Pick<ArchivedChunk, "object" | "number" | "offset" | "data">;

/** Consecutive entries of one history. */
export interface LogStretch {
  entries: LogEntry[];
  /** Gives at least the chunks in these ranges, in the order of their writing. */
  chunks(ranges: readonly ChunkRange[]): AsyncIterable<LoggedChunk>;
}

export interface Regeneration {
  staging: Staging;
  scope: FileScope;
  hyperExits: HyperExits;
  signal: AbortSignal;
}

/** Applies the next entries to a staged database, through the same flush as a nucleus. It alters the entries. */
export async function regenerate(run: Regeneration, stretch: LogStretch, names: ObjectNames): Promise<void> {
  let batch = new Batch(run, stretch, names);
  for (const entry of stretch.entries) {
    const { content } = entry;
    if (content.case === "fileEvent") {
      // An event's tables are built from the file as it is, and the images after it need its definition.
      await batch.flush();
      batch = new Batch(run, stretch, names);
      await applyFileEvent(run, entry, content.value);
    } else {
      await batch.add(entry);
    }
  }
  await batch.flush();
}

async function applyFileEvent(run: Regeneration, entry: LogEntry, event: FileEvent): Promise<void> {
  const { staging, scope, hyperExits, signal } = run;
  const { catalog, definitions, number: database, fence } = staging;
  if (!scope.pass(event, Number(entry.position))) {
    return void (await flushEntries(catalog, definitions, fence, [passedOver(entry)]));
  }
  const value = await replayFileEvent({ catalog, definitions, database, hyperExits, signal }, event);
  if (!value) {
    const problem = `file ${event.definition?.file} was loaded at position ${entry.position}, while the restore ran`;
    throw new ConnectError(`${problem}; save it, and restore again`, Code.Aborted);
  }
  await flushEntries(catalog, definitions, fence, [{ ...entry, content: { case: "fileEvent", value } }]);
  await staging.tidy();
}

/** The flush counts positions, and ignores notes. */
function passedOver(entry: LogEntry): LogEntry {
  return { ...entry, content: { case: "userNote", value: create(UserNoteSchema) } };
}

/** The entries between two file events. */
class Batch {
  readonly #run: Regeneration;
  readonly #stretch: LogStretch;
  readonly #names: ObjectNames;
  readonly #entries: LogEntry[] = [];
  readonly #hasObjects = new Map<number, boolean>();
  /** The chunks to fetch, under the log's own IDs. */
  readonly #ranges = new Map<string, ChunkRange & { file: number }>();

  constructor(run: Regeneration, stretch: LogStretch, names: ObjectNames) {
    this.#run = run;
    this.#stretch = stretch;
    this.#names = names;
  }

  async add(entry: LogEntry): Promise<void> {
    if (entry.content.case === "transaction") await this.#adapt(entry.content.value, Number(entry.position));
    // A restore gives committed work only, and a commit carries all of its own.
    this.#entries.push(entry.content.case === "preparation" ? passedOver(entry) : entry);
  }

  async flush(): Promise<void> {
    if (this.#entries.length === 0) return;
    const { catalog, definitions, fence } = this.#run.staging;
    if (this.#ranges.size > 0) await this.#storeChunks();
    await flushEntries(catalog, definitions, fence, this.#entries);
  }

  async #adapt(transaction: Transaction, position: number): Promise<void> {
    const { scope, staging } = this.#run;
    transaction.changes = transaction.changes.filter(({ file }) => scope.needs(file, position));
    const files = new Map<string, number>();
    for (const change of transaction.changes) {
      const { file } = change;
      if (!(this.#hasObjects.get(file) ?? (await this.#learn(file)))) continue;
      for (const side of ["before", "after"] as const) {
        const image = await imageWithObjects(staging.definitions, file, toByteString(change[side]), (id) => {
          files.set(id, file);
          return this.#names(id);
        });
        change[side] = fromByteString(image);
      }
    }
    transaction.releasedObjects = transaction.releasedObjects.filter((id) => files.has(id)).map(this.#names);
    transaction.chunks = transaction.chunks.flatMap((range) => {
      const file = files.get(range.object);
      if (file === undefined) return [];
      const first = this.#ranges.get(range.object)?.first ?? range.first;
      this.#ranges.set(range.object, { ...range, first, file });
      return { ...range, object: this.#names(range.object) };
    });
  }

  async #learn(file: number): Promise<boolean> {
    const { catalog, definitions, number } = this.#run.staging;
    const found = await catalog.files.find(number, file);
    if (!found) throw new ConnectError(`the log changes file ${file}, which the save lacks`, Code.DataLoss);
    const hasObjects = (await definitions.get(file, found.version)).layout.chunkedFields.length > 0;
    this.#hasObjects.set(file, hasObjects);
    return hasObjects;
  }

  async #storeChunks(): Promise<void> {
    const { staging, signal } = this.#run;
    const ranges = [...this.#ranges.values()];
    let missing = 0;
    for (const { object, first, last } of ranges) {
      missing += last - first + 1;
      // Chunks are written before their commit, so a save may have them already, or backed-out ones in their place.
      if (first > 1)
        await staging.catalog
          .sql`delete from inverta.chunks where object = ${this.#names(object)} and number >= ${first}`;
    }
    for await (const chunk of this.#stretch.chunks(ranges)) {
      signal.throwIfAborted();
      const range = this.#ranges.get(chunk.object);
      if (!range || chunk.number < range.first || chunk.number > range.last) continue;
      await storeChunks(staging, range.file, [chunk], this.#names);
      missing--;
    }
    if (missing > 0)
      throw new ConnectError(
        `the log lacks chunks written after position ${this.#entries[0]?.position}`,
        Code.DataLoss,
      );
  }
}
