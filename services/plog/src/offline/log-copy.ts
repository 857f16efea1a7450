import { create, type MessageInitShape } from "@bufbuild/protobuf";
import type { FileDefinition } from "@inverta/api/catalog/v1/catalog";
import type { LogEntry } from "@inverta/api/plog/v1/log_entry";
import { type LogItem, LogItemFilterSchema } from "@inverta/api/plog/v1/log_item";
import { type PrintLogRequestSchema, ReadLogRequestSchema } from "@inverta/api/plog/v1/plog";
import type { Checkpoint, LogId, Segment } from "@inverta/catalog";
import { type CompiledDefinition, compileDefinition, definitionFromMessage } from "@inverta/store";
import { readSegment } from "../archive/read-segment.ts";
import { checkpointsIn } from "../checkpoint.ts";
import { gapIn } from "../contiguity.ts";
import { printLog } from "../inspect/print-log.ts";
import { type Verdict, verifySegment } from "../inspect/verify-segment.ts";
import { rangeOf } from "../read/range.ts";
import { entriesBetween, type ReadableLog } from "../read/readable-log.ts";
import { FolderStorage } from "../storage/folder-storage.ts";
import { MANIFEST_NAME, type Manifest, readManifest } from "./manifest.ts";

/** A folder that `writeCopy` filled. */
export class LogCopy implements ReadableLog {
  readonly id: LogId;
  readonly label: string;
  readonly segments: readonly Segment[];
  readonly #storage: FolderStorage;
  /** Those of the segment that was read last. */
  #definitions: FileDefinition[] = [];
  readonly #compiled = new Map<string, CompiledDefinition>();

  private constructor(storage: FolderStorage, { id, segments }: Manifest) {
    this.id = id;
    this.label = `the copy in ${storage.location}`;
    this.segments = segments;
    this.#storage = storage;
  }

  static async open(folder: string): Promise<LogCopy> {
    const storage = new FolderStorage(folder);
    const manifest = await readManifest(storage);
    if (!manifest)
      throw new Error(`${storage.location} holds no finished copy of a log: it lacks ${MANIFEST_NAME}`);
    return new LogCopy(storage, manifest);
  }

  async *print(
    request: MessageInitShape<typeof PrintLogRequestSchema>,
  ): AsyncGenerator<{ items: LogItem[] }> {
    const { after, until } = await rangeOf(this, {
      ...create(ReadLogRequestSchema, request.range),
      follow: false,
    });
    const definitions = { get: async (file: number, version: number) => this.#definition(file, version) };
    yield* printLog(
      entriesBetween(this, after, until),
      create(LogItemFilterSchema, request.filter),
      definitions,
    );
  }

  async *verify(): AsyncGenerator<Verdict> {
    let position = (await this.oldestPosition()) - 1;
    for (const segment of this.segments) {
      yield await verifySegment(this.#storage, segment, position);
      position = segment.lastPosition;
    }
  }

  async oldestPosition(): Promise<number> {
    return this.segments[0]?.firstPosition ?? 1;
  }

  async endPosition(): Promise<number> {
    return this.segments.at(-1)?.lastPosition ?? 0;
  }

  async entriesAfter(position: number): Promise<LogEntry[]> {
    const segment = this.segments.find(({ lastPosition }) => lastPosition > position);
    if (!segment || segment.firstPosition > position + 1) throw gapIn(this.label, position + 1);
    const { header, entries } = await readSegment(this.#storage, segment);
    this.#definitions = header.definitions;
    return entries.slice(position + 1 - segment.firstPosition);
  }

  async skipEarlier(position: number, time: Date): Promise<number> {
    const segment = this.segments.find(
      ({ lastPosition, lastTime }) => lastPosition > position && lastTime >= time,
    );
    return segment ? Math.max(position, segment.firstPosition - 1) : this.endPosition();
  }

  async goneUntil(): Promise<Date | undefined> {
    const [first] = this.segments;
    return first && first.firstPosition > 1 ? new Date(first.firstTime.getTime() - 1) : undefined;
  }

  async latestCheckpoint(name: string): Promise<Checkpoint | undefined> {
    for (const segment of this.segments.toReversed()) {
      const { entries } = await readSegment(this.#storage, segment);
      const found = checkpointsIn(entries).findLast((checkpoint) => !name || checkpoint.name === name);
      if (found) return found;
    }
    return undefined;
  }

  #definition(file: number, version: number): CompiledDefinition {
    const key = `${file}:${version}`;
    const known = this.#compiled.get(key);
    if (known) return known;
    const message = this.#definitions.find(
      (candidate) => candidate.file === file && candidate.fdtVersion === version,
    );
    if (!message) throw new Error(`${this.label} lacks FDT version ${version} of file ${file}`);
    const compiled = compileDefinition(definitionFromMessage(message));
    this.#compiled.set(key, compiled);
    return compiled;
  }
}
