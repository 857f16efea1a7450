// ADACDC's first phase: reads a stretch of log, sorts it, and keeps the last change of each ISN.
import { setImmediate } from "node:timers/promises";
import type { MessageInitShape } from "@bufbuild/protobuf";
import type { ExtractRecordsRequest, ExtractRecordsResponseSchema } from "@inverta/api/cdc/v1/extract";
import { ExtractRecordKind, type ExtractRecordSchema } from "@inverta/api/cdc/v1/extract_file";
import { FileEventKind, type LogEntry } from "@inverta/api/plog/v1/log_entry";
import type { Catalog } from "@inverta/catalog";
import { fromByteString, toByteString } from "@inverta/encoding";
import { explainFullDisk } from "@inverta/service";
import { Sorter, type SortOptions } from "@inverta/sort";
import { definitionToMessage } from "@inverta/store";
import { latestDefinitions, type Plog, readTracedStretch, unknownEntry } from "./log-stretch.ts";
import { extractOrder, type LoggedChange, netChanges } from "./net-changes.ts";

type Step = MessageInitShape<typeof ExtractRecordsResponseSchema>;

const { ADDED, UPDATED, DELETED, FILE_CREATED, FILE_UPDATED, FILE_DELETED } = ExtractRecordKind;

const eventKinds: Partial<Record<FileEventKind, ExtractRecordKind[]>> = {
  [FileEventKind.DEFINED]: [FILE_CREATED],
  [FileEventKind.LOADED]: [FILE_UPDATED],
  [FileEventKind.REFRESHED]: [FILE_DELETED],
  [FileEventKind.DELETED]: [FILE_DELETED],
  [FileEventKind.REPLACED]: [FILE_DELETED, FILE_UPDATED],
  [FileEventKind.RENUMBERED]: [FILE_CREATED, FILE_UPDATED],
  [FileEventKind.REDEFINED]: [],
  [FileEventKind.REBUILT]: [],
};

/** Numbers the changes and events of the wanted files in log order. */
class ChangeReader {
  changesRead = 0n;
  readonly #files: ReadonlySet<number>;
  readonly #periods = new Map<number, number>();
  #sequence = 0;
  #timeMicros = 0;

  constructor(files: readonly number[]) {
    this.#files = new Set(files);
  }

  *read(entry: LogEntry): Generator<LoggedChange> {
    const { content } = entry;
    // The output's clock must sort into log order, even if the machine's was set back.
    this.#timeMicros = Math.max(this.#timeMicros, Number(entry.timeMicros));
    if (content.case === "transaction") {
      for (const { file, isn, before, after } of content.value.changes) {
        if (!this.#wants(file)) continue;
        const kind = after.length === 0 ? DELETED : before.length === 0 ? ADDED : UPDATED;
        const image = toByteString(kind === DELETED ? before : after);
        this.changesRead++;
        yield this.#placed(entry, { kind, file, isn: Number(isn), image, userId: content.value.userId });
      }
    } else if (content.case === "fileEvent") {
      const [kinds, file] = [eventKinds[content.value.kind], content.value.definition?.file];
      if (kinds === undefined || file === undefined) throw unknownEntry(entry);
      for (const kind of this.#wants(file) ? kinds : []) {
        this.#endPeriod(file);
        yield this.#placed(entry, { kind, file, isn: 0, image: "", userId: "" });
        this.#endPeriod(file);
      }
    }
  }

  #wants(file: number): boolean {
    return this.#files.size === 0 || this.#files.has(file);
  }

  #endPeriod(file: number): void {
    this.#periods.set(file, (this.#periods.get(file) ?? 0) + 1);
  }

  #placed(
    entry: LogEntry,
    { kind, file, isn, image, userId }: Pick<LoggedChange, "kind" | "file" | "isn" | "image" | "userId">,
  ): LoggedChange {
    const [period, position] = [this.#periods.get(file) ?? 0, Number(entry.position)];
    return {
      kind,
      file,
      period,
      isn,
      sequence: ++this.#sequence,
      image,
      userId,
      timeMicros: this.#timeMicros,
      position,
    };
  }
}

export async function* extractRecords(
  { catalog, plog, sort }: { catalog: Catalog; plog: Plog; sort: SortOptions },
  request: ExtractRecordsRequest,
  signal: AbortSignal,
): AsyncGenerator<Step> {
  const { database, everyChange } = request;
  const files = (await latestDefinitions(catalog, request)).map(({ file }) => file);
  const reader = new ChangeReader(files);
  const sorter = new Sorter(extractOrder, sort);
  try {
    let untilPosition: number | undefined;
    for await (const { range, entries } of readTracedStretch("extract", plog, request, signal)) {
      if (untilPosition === undefined) {
        untilPosition = Number(range.untilPosition);
        yield { part: { content: { case: "header", value: { database, range, files, everyChange } } } };
      }
      await sorter.add(entries.flatMap((entry) => [...reader.read(entry)]));
      yield { changesRead: reader.changesRead };
    }

    const { changesRead } = reader;
    let records = 0n;
    let lastFile: number | undefined;
    for await (const changes of everyChange ? sorter.sorted() : netChanges(sorter.sorted())) {
      // Sorted changes that fit in memory would otherwise keep the event loop from turning.
      await setImmediate(undefined, { signal });
      for (const [file, batch] of batchesOf(changes)) {
        const versions =
          file === lastFile ? [] : await catalog.files.versionsAsOf(database, file, untilPosition ?? 0);
        lastFile = file;
        records += BigInt(batch.length);
        const value = { definitions: versions.map(definitionToMessage), records: batch.map(recordOf) };
        yield { changesRead, part: { content: { case: "batch", value } } };
      }
    }
    yield { changesRead, part: { content: { case: "trailer", value: { changesRead, records } } } };
  } catch (error) {
    throw explainFullDisk(error, "the cdc work folder");
  } finally {
    await sorter.close();
  }
}

const batchBytes = 1024 * 1024;

/** Each of one file, and small enough for a message. */
function* batchesOf(changes: readonly LoggedChange[]): Generator<[file: number, LoggedChange[]]> {
  let start = 0;
  let bytes = 0;
  for (const [index, change] of changes.entries()) {
    bytes += extractOrder.bytesOf(change);
    if (bytes < batchBytes && changes[index + 1]?.file === change.file) continue;
    yield [change.file, changes.slice(start, index + 1)];
    [start, bytes] = [index + 1, 0];
  }
}

function recordOf(change: LoggedChange): MessageInitShape<typeof ExtractRecordSchema> {
  const { kind, file, userId } = change;
  return {
    kind,
    file,
    userId,
    isn: BigInt(change.isn),
    image: fromByteString(change.image),
    timeMicros: BigInt(change.timeMicros),
    sequence: BigInt(change.sequence),
    position: BigInt(change.position),
  };
}
