import { createHash } from "node:crypto";
import { fromBinary } from "@bufbuild/protobuf";
import { Code, ConnectError } from "@connectrpc/connect";
import { ChunkBlockSchema } from "@inverta/api/plog/v1/segment";
import type { Catalog, HistoryOrigin, LogId } from "@inverta/catalog";
import { decodeLogBlock, readChunks, readLogBlocks, readLogPositions } from "@inverta/store";
import {
  damaged,
  decodeSegment,
  firstPositionIn,
  folderOf,
  type LoggedChunk,
  type LogStretch,
  originFromMessage,
  type SegmentContent,
} from "@inverta/store/recovery";
import { isDataLoss, type SegmentStore } from "./segment-stores.ts";

interface Listed {
  name: string;
  first: number;
  store: SegmentStore;
}

const stretchBytes = 4 * 1024 * 1024;

/**
 * One history, from the active log while a database still writes it, and from whichever store has its segments.
 * It needs nothing of the catalog, but lets that tell it of a lost end.
 */
export class HistoryLog {
  readonly id: LogId;
  readonly #catalog: Catalog;
  readonly #stores: readonly SegmentStore[];
  #listed: Listed[] | undefined;
  /** The last position of each segment that has been read. */
  readonly #ends = new Map<Listed, number>();

  constructor(catalog: Catalog, id: LogId, stores: readonly SegmentStore[]) {
    this.id = id;
    this.#catalog = catalog;
    this.#stores = stores;
  }

  async isLive(): Promise<boolean> {
    return (await readLogPositions(this.#catalog.sql, this.id)) !== undefined;
  }

  /** The names of the segments with entries in a stretch. */
  async segments(after: number, until: number): Promise<string[]> {
    const listed = this.#listed ?? (await this.#list());
    const start = listed.findLast(({ first }) => first <= after + 1);
    const isUsed = (segment: Listed): boolean =>
      segment.first >= (start?.first ?? 0) &&
      segment.first <= until &&
      (this.#ends.get(segment) ?? until) > after;
    return [...new Set(listed.filter(isUsed).map(({ name }) => name))];
  }

  /** From any of its segments that can be read. */
  async origin(): Promise<HistoryOrigin | undefined> {
    for (const segment of this.#listed ?? (await this.#list())) {
      try {
        const { origin } = (await this.#read(segment)).header;
        return origin && originFromMessage(origin);
      } catch (error) {
        if (!isDataLoss(error)) throw error;
      }
    }
    return undefined;
  }

  /** The next entries, or undefined at the end. A gap or a damaged segment is DATA_LOSS. */
  async stretchAfter(position: number): Promise<LogStretch | undefined> {
    const live = await readLogPositions(this.#catalog.sql, this.id);
    if (live && position >= live.end) return undefined;
    const active = live && (await this.#fromActiveLog(position));
    if (active) return active;
    // A live history gains segments, so an earlier listing may lack the one wanted.
    const archived =
      (this.#listed && (await this.#fromSegments(this.#listed, position))) ??
      (await this.#fromSegments(await this.#list(), position));
    if (archived) return archived;
    const next = this.#listed?.find(({ first }) => first > position + 1);
    const end = live?.end ?? (await this.#catalog.segments.newest(this.id))?.lastPosition ?? 0;
    if (!next && position >= end) return undefined;
    const lastLost = next ? next.first - 1 : Math.min(end, live?.trimmed || end);
    throw lostPositions(this.id, position + 1, lastLost);
  }

  async #fromActiveLog(position: number): Promise<LogStretch | undefined> {
    const { sql } = this.#catalog;
    const rows = await readLogBlocks(sql, this.id, position, stretchBytes);
    if (!rows[0] || rows[0].firstPosition > position + 1) return undefined;
    return {
      entries: rows
        .flatMap(({ block }) => decodeLogBlock(block))
        .filter((entry) => entry.position > position),
      async *chunks(ranges) {
        for (const range of ranges) yield* readChunks(sql, range);
      },
    };
  }

  /** A copy stands in for a segment that is damaged elsewhere. */
  async #fromSegments(listed: Listed[], position: number): Promise<LogStretch | undefined> {
    const first = listed.findLast((segment) => segment.first <= position + 1)?.first;
    const copies = listed.filter((segment) => segment.first === first);
    if (copies.length === 0 || copies.some((copy) => (this.#ends.get(copy) ?? Infinity) <= position))
      return undefined;
    const { header, block } = await firstIntact(copies, (copy) => this.#read(copy));
    const entries = decodeLogBlock(block).filter((entry) => entry.position > position);
    if (entries.length === 0) return undefined;
    return { entries, chunks: () => chunksIn(header.chunkFiles, copies) };
  }

  async #read(segment: Listed): Promise<SegmentContent> {
    const label = `segment ${segment.name}`;
    const content = await decodeSegment(label, await segment.store.read(segment.name));
    const { history, firstPosition, lastPosition } = content.header;
    if (history !== this.id.history || Number(firstPosition) !== segment.first)
      throw damaged(label, "it holds another part of the log than its name says");
    this.#ends.set(segment, Number(lastPosition));
    return content;
  }

  async #list(): Promise<Listed[]> {
    const listed: Listed[] = [];
    for (const store of this.#stores) {
      const known = new Map(this.#listed?.filter((old) => old.store === store).map((old) => [old.name, old]));
      for (const name of await store.names()) {
        const first = firstPositionIn(name);
        if (first !== undefined && name.startsWith(folderOf(this.id)))
          listed.push(known.get(name) ?? { name, first, store });
      }
    }
    this.#listed = listed.sort((left, right) => left.first - right.first);
    return listed;
  }
}

export function lostPositions({ history }: LogId, first: number, last: number): ConnectError {
  return new ConnectError(
    `no segment holds positions ${first} to ${last} of history ${history}`,
    Code.DataLoss,
  );
}

async function* chunksIn(names: readonly string[], copies: readonly Listed[]): AsyncGenerator<LoggedChunk> {
  for (const name of names) {
    yield* await firstIntact(copies, async ({ store }) => {
      const { block } = await decodeSegment(`chunk file ${name}`, await store.read(name));
      if (!name.endsWith(createHash("sha256").update(block).digest("hex")))
        throw damaged(`chunk file ${name}`, "it is not the one that was sealed");
      return fromBinary(ChunkBlockSchema, block).chunks;
    });
  }
}

async function firstIntact<Result>(
  copies: readonly Listed[],
  read: (copy: Listed) => Promise<Result>,
): Promise<Result> {
  let failure: unknown;
  for (const copy of copies) {
    try {
      return await read(copy);
    } catch (error) {
      if (!isDataLoss(error)) throw error;
      failure ??= error;
    }
  }
  throw failure;
}
