import type { ByteString } from "@inverta/encoding";
import type { Descriptor, FileLayout } from "@inverta/record";
import type { GenerationReader, ListValue } from "@inverta/store";
import type { IoCounts } from "../measures/call-measures.ts";
import type { BufferPool, Change } from "./buffer-pool.ts";
import { ListOverlay } from "./list-overlay.ts";
import { ValueIndex } from "./value-index.ts";

/** ISNs or values that share one query. */
const missesPerQueryMax = 1000;

/** Once no promise is left to run. An immediate would come only after the next turn's calls, which PostgreSQL can overlap. */
function endOfTurn(): Promise<void> {
  return new Promise((resolve) => queueMicrotask(() => process.nextTick(resolve)));
}

/** One generation of a file as every user sees it: the tables with the newer changes over them, committed or not. */
export class FileRecords {
  readonly pool: BufferPool;
  readonly tables: GenerationReader;
  readonly #layout: FileLayout;
  readonly #cacheSpace: number;
  readonly #changes = new Map<number, Change>();
  readonly #overlays = new Map<Descriptor | undefined, ListOverlay>();
  readonly #valueIndexes = new Map<Descriptor, ValueIndex>();
  #misses: { isns: number[]; images: Promise<Map<number, ByteString>> } | undefined;
  #lookUps: { values: ListValue[]; found: Promise<number[][]> } | undefined;
  #retiredPosition = 0;
  #revision = 0;

  constructor(pool: BufferPool, tables: GenerationReader, layout: FileLayout) {
    this.pool = pool;
    this.tables = tables;
    this.#layout = layout;
    this.#cacheSpace = pool.newCacheSpace();
    for (const descriptor of layout.descriptors)
      if (descriptor.unique) this.#valueIndexes.set(descriptor, new ValueIndex(this, layout, descriptor));
  }

  /** Rises whenever what users see changes. */
  get revision(): number {
    return this.#revision;
  }

  /** The records for which the tables do not count. */
  get changes(): ReadonlyMap<number, Change> {
    return this.#changes;
  }

  /** Whether rows read from this flush position on, with the changes laid over them, are still the truth. */
  covers(flushedPosition: number): boolean {
    return flushedPosition >= this.#retiredPosition;
  }

  /** The record's image, or an empty one if there is no such record. */
  read(isn: number, ios: IoCounts): ByteString | Promise<ByteString> {
    const image = this.#changes.get(isn)?.image ?? this.pool.cache.get(this.#cacheSpace, isn);
    const { meters } = this.pool;
    meters.logicalReads++;
    if (image !== undefined) {
      meters.cacheHits++;
      return image;
    }
    meters.cacheMisses++;
    if (!this.#misses || this.#misses.isns.length >= missesPerQueryMax) {
      const isns: number[] = [];
      this.#misses = { isns, images: this.#fetch(isns) };
    }
    this.#misses.isns.push(isn);
    return ios.read("records", this.#misses.images).then((images) => images.get(isn) ?? "");
  }

  /** What the tables have for a value of a unique descriptor. The look-ups of one turn share a query. */
  isnsOfValue(value: ListValue, ios: IoCounts): Promise<number[] | undefined> {
    if (!this.#lookUps || this.#lookUps.values.length >= missesPerQueryMax) {
      const values: ListValue[] = [];
      const found = endOfTurn().then(() => {
        if (this.#lookUps?.values === values) this.#lookUps = undefined;
        return this.pool.meters.query(this.tables.isnsOfValues(values));
      });
      this.#lookUps = { values, found };
    }
    const place = this.#lookUps.values.push(value) - 1;
    return ios.read("inverted list", this.#lookUps.found).then((found) => found[place]);
  }

  /** For an image from rows that `covers` vouches for. */
  remember(isn: number, image: ByteString): void {
    if (!this.#changes.has(isn)) this.pool.cache.add(this.#cacheSpace, isn, image);
  }

  /** The caller holds the record. Returns the change and the one it replaces, for `undo`. */
  change(isn: number, image: ByteString): { change: Change; replaced: Change | undefined } {
    const replaced = this.#changes.get(isn);
    const change = { isn, image, position: Number.POSITIVE_INFINITY, file: this };
    this.#changes.set(isn, change);
    this.pool.cache.delete(this.#cacheSpace, isn);
    this.#revision++;
    this.#touch(isn);
    return { change, replaced };
  }

  undo({ isn }: Change, replaced: Change | undefined, before: ByteString): void {
    for (const index of this.#valueIndexes.values()) index.addImage(isn, before);
    if (replaced && replaced.position > this.#retiredPosition) this.#changes.set(isn, replaced);
    else this.#changes.delete(isn);
    this.#revision++;
    this.#touch(isn);
  }

  retire(change: Change): void {
    this.#retiredPosition = change.position;
    if (this.#changes.get(change.isn) !== change) return;
    this.#changes.delete(change.isn);
    this.remember(change.isn, change.image);
    this.#touch(change.isn);
  }

  /** The changed records in a descriptor's order, or without one in ISN order. Built on first use. */
  overlay(descriptor: Descriptor | undefined): ListOverlay {
    let overlay = this.#overlays.get(descriptor);
    if (!overlay) {
      overlay = new ListOverlay(this.#changes, (image) =>
        descriptor ? descriptor.entries(this.#layout.decompress(image)) : [{ key: "", occurrence: 0 }],
      );
      this.#overlays.set(descriptor, overlay);
    }
    return overlay;
  }

  /** Only a unique descriptor has one. Whoever gives a record a new value of that adds it there. */
  valueIndex(descriptor: Descriptor): ValueIndex | undefined {
    return this.#valueIndexes.get(descriptor);
  }

  /** Calls that are still running go on without the value indexes. */
  close(): void {
    for (const index of this.#valueIndexes.values()) index.drop();
  }

  #touch(isn: number): void {
    for (const overlay of this.#overlays.values()) overlay.touch(isn);
  }

  async #fetch(isns: number[]): Promise<Map<number, ByteString>> {
    // The other calls of this turn join the query.
    await endOfTurn();
    if (this.#misses?.isns === isns) this.#misses = undefined;
    return this.pool.pinned(async () => {
      const rows = await this.pool.meters.query(this.tables.records(isns));
      const images = new Map(rows.map(({ isn, image }) => [isn, image]));
      for (const isn of isns) {
        const changed = this.#changes.get(isn);
        if (changed) images.set(isn, changed.image);
        else this.remember(isn, images.get(isn) ?? "");
      }
      return images;
    });
  }
}
