import { setImmediate } from "node:timers/promises";
import {
  type FileEvent,
  FileEventKind,
  type LogEntry,
  type Transaction,
  type UserNote,
} from "@inverta/api/plog/v1/log_entry";
import type { Catalog, Subscription } from "@inverta/catalog";
import { toByteString } from "@inverta/encoding";
import type { ChangeEventJson, NoticeJson, StreamMessage } from "@inverta/events";
import type { Definitions } from "@inverta/store";
import { type FileSelection, selectFile } from "../filters/file-selection.ts";
import type { Images } from "../filters/filter.ts";
import type { FeedChange, FeedEntry } from "../publish/log-feed.ts";
import { type Draft, imageJson, isoTime, operationOf } from "./draft.ts";

/** How long one subscription may keep the others waiting. */
const TURN_MS = 10;
/** The images of a change that are published, as bits. */
const BEFORE = 1;
const AFTER = 2;

/** Turns consecutive log entries into messages. The same entry always gives the same ones. */
export class EntryDrafts {
  readonly #catalog: Catalog;
  readonly #definitions: Definitions;
  readonly #subscription: Subscription;
  readonly #files: ReadonlySet<number>;
  /** Under the FDT versions in force at the entry being read. */
  readonly #selections = new Map<number, FileSelection>();
  #turnEndMs = 0;

  constructor(catalog: Catalog, definitions: Definitions, subscription: Subscription) {
    this.#catalog = catalog;
    this.#definitions = definitions;
    this.#subscription = subscription;
    this.#files = new Set(subscription.files);
  }

  async *of({ entry, changes }: FeedEntry): AsyncGenerator<Draft> {
    const { content } = entry;
    const draftOf = (message: StreamMessage, index = 0): Draft => ({
      position: Number(entry.position),
      index,
      traceparent: entry.traceparent,
      message: () => message,
    });
    if (content.case === "transaction") yield* this.#ofTransaction(entry, content.value, changes);
    else if (content.case === "fileEvent") yield* this.#ofFileEvent(entry, content.value).map(draftOf);
    else if (content.case === "userNote") yield draftOf(this.#ofNote(entry, content.value));
    else if (content.case === undefined) throw newerKind(entry);
  }

  /** Goes through the changes twice, since the first event already tells how many there are. */
  async *#ofTransaction(
    entry: LogEntry,
    transaction: Transaction,
    changes: FeedEntry["changes"],
  ): AsyncGenerator<Draft> {
    const position = Number(entry.position);
    const verdicts: number[] = [];
    let count = 0;
    for (const change of changes()) {
      if (performance.now() > this.#turnEndMs) await this.#giveWay();
      const { file } = change;
      const selection = this.#files.has(file)
        ? (this.#selections.get(file) ?? (await this.#select(file, position)))
        : undefined;
      const verdict = selection ? verdictOf(selection, change) : 0;
      verdicts.push(verdict);
      if (verdict !== 0) count++;
    }
    let [index, place] = [-1, 0];
    for (const change of changes()) {
      if (place === count) return;
      if (performance.now() > this.#turnEndMs) await this.#giveWay();
      const verdict = verdicts[++index] ?? 0;
      const shape = this.#selections.get(change.file);
      if (!shape || verdict === 0) continue;
      const at = { index, place: ++place, count };
      const message = (): ChangeEventJson => {
        const { isn, ...images } = imagesOf(shape, change);
        const before = imageJson(shape, isn, verdict & BEFORE ? images.before : undefined);
        const after = imageJson(shape, isn, verdict & AFTER ? images.after : undefined);
        const source = { file: change.file, isn, fdtVersion: shape.definition.version };
        const event = this.#event(entry, operationOf(before, after), { ...source, ...at }, transaction);
        if (images.before && images.after && event.op !== "u") event.cause = "filter";
        return Object.assign(event, { before, after });
      };
      yield { position, index, traceparent: entry.traceparent, shape, message };
    }
  }

  #ofFileEvent(
    entry: LogEntry,
    { kind, definition, recordsLoaded, change, detail }: FileEvent,
  ): StreamMessage[] {
    if (!definition) throw new Error(`log entry ${entry.position} names no file`);
    const { file, fdtVersion, fdt, ddm } = definition;
    this.#selections.delete(file);
    const described = (notice: NoticeJson["notice"]): NoticeJson => ({
      ...this.#notice(entry, notice),
      ...{ file, fdtVersion, fdt },
      ...(ddm && { ddm }),
    });
    const emptied = (cause: ChangeEventJson["cause"]): ChangeEventJson => ({
      ...this.#event(entry, "t", { file, isn: 0, fdtVersion, index: 0, place: 1, count: 1 }),
      cause,
    });
    const loaded = { ...this.#notice(entry, "loaded"), file, fdtVersion, records: Number(recordsLoaded) };
    switch (kind) {
      case FileEventKind.DEFINED:
        return [described("defined")];
      case FileEventKind.REDEFINED:
      case FileEventKind.REBUILT:
        return [
          change === "addFields" ? described("fields-added") : { ...described("redefined"), cause: detail },
        ];
      case FileEventKind.LOADED:
        return [loaded];
      case FileEventKind.REPLACED:
        return [emptied("replace"), described("defined"), loaded];
      case FileEventKind.RENUMBERED:
        return [described("defined"), loaded];
      case FileEventKind.REFRESHED:
        return [emptied("refresh")];
      case FileEventKind.DELETED:
        return [emptied("file-delete")];
      default:
        throw newerKind(entry);
    }
  }

  /** The log's filter by file lets through only what C5 addressed to one of the files. */
  #ofNote(entry: LogEntry, { file, data, userId }: UserNote): NoticeJson {
    const notice = this.#notice(entry, "user-data");
    return { ...notice, file, data: Buffer.from(data).toString("base64"), ...(userId && { user: userId }) };
  }

  #notice({ position, timeMicros }: LogEntry, notice: NoticeJson["notice"]): NoticeJson {
    const { database: db, history } = this.#subscription;
    return { notice, db, history, position: String(position), time: isoTime(timeMicros) };
  }

  #event(
    { position, timeMicros }: LogEntry,
    op: ChangeEventJson["op"],
    at: Record<"file" | "isn" | "fdtVersion" | "index" | "place" | "count", number>,
    transaction?: Transaction,
  ): ChangeEventJson {
    const { database: db, history } = this.#subscription;
    return {
      op,
      before: null,
      after: null,
      source: {
        db,
        file: at.file,
        isn: at.isn,
        position: String(position),
        index: at.index,
        history,
        fdtVersion: at.fdtVersion,
        commitTime: isoTime(timeMicros),
        user: transaction?.userId || null,
        session: transaction?.session ?? "",
      },
      transaction: { id: `${history}:${position}`, place: at.place, count: at.count },
      traceparent: null,
    };
  }

  /** A nucleus flushes a definition before it accepts records for it, so the catalog has the one in force. */
  async #select(file: number, position: number): Promise<FileSelection> {
    const version = (await this.#catalog.files.versionsAsOf(this.#subscription.database, file, position)).at(
      -1,
    )?.version;
    if (version === undefined)
      throw new Error(`the catalog has no FDT of file ${file} at position ${position}`);
    const selection = await selectFile(this.#subscription, this.#definitions, file, version);
    this.#selections.set(file, selection);
    return selection;
  }

  async #giveWay(): Promise<void> {
    await setImmediate();
    this.#turnEndMs = performance.now() + TURN_MS;
  }
}

function newerKind({ position }: LogEntry): Error {
  return new Error(`log entry ${position} is of a kind written by a newer Inverta`);
}

function imagesOf({ definition: { layout } }: FileSelection, change: FeedChange): Images {
  const [before, after] = [change.before, change.after].map((image) =>
    image.length > 0 ? layout.decompress(toByteString(image)) : undefined,
  );
  return { layout, isn: Number(change.isn), before, after };
}

function verdictOf(selection: FileSelection, change: FeedChange): number {
  const { filter } = selection;
  if (!filter) return BEFORE | AFTER;
  const images = imagesOf(selection, change);
  const { before, after } = images;
  return (before && filter(images, before) ? BEFORE : 0) | (after && filter(images, after) ? AFTER : 0);
}
