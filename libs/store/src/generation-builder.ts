import type { Catalog } from "@inverta/catalog";
import { type ByteString, toByteString } from "@inverta/encoding";
import { type Chunk, type FileLayout, moveToChunks, type RecordValues, referencesIn } from "@inverta/record";
import type { TransactionSql } from "postgres";
import { CopyRows } from "./binary-copy.ts";
import { insertChunks } from "./chunks.ts";
import {
  addGenerationKeys,
  claimGeneration,
  createGenerationTables,
  descriptorCode,
  invertedListTable,
  recordTable,
} from "./generations.ts";
import { type Duplicates, Origins, removeDuplicates } from "./moving/duplicates.ts";
import { type IsnRanges, outsideRanges } from "./moving/isn-ranges.ts";

export interface NewRecord {
  /** No other record of the generation may have it. */
  isn: number;
  /** With `stored`, only the parents of its descriptors are looked at. */
  record: RecordValues;
  /** Where the input has it, such as a line number. */
  origin: number;
  /** Comes back if the record is a duplicate. */
  source?: ByteString | undefined;
  /** If the caller has compressed the record already. */
  stored?: StoredForm;
}

export interface StoredForm {
  image: ByteString;
  /** Those of the image's large values. */
  chunks?: Iterable<Chunk> | AsyncIterable<Chunk> | undefined;
}

export interface GenerationPlan {
  database: number;
  file: number;
  layout: FileLayout;
  /** The generation whose records are kept; 0 for none. */
  current: number;
  next: number;
}

export interface BuildOptions {
  /** Records of the current generation that are not kept. */
  without?: IsnRanges;
  /** By default, one fails the build. */
  duplicates?: Duplicates;
  /** Also ends a statement that is running. */
  signal?: AbortSignal;
  onStep?(step: string): void;
}

/** One round is encoded while the one before is written, so a build holds about twice this. */
const roundBytes = 2 * 1024 * 1024;

const refuseDuplicates: Duplicates = {
  countMax: 1,
  report([first]) {
    throw new Error(`two records have the same value of the unique descriptor ${first?.descriptor}`);
  },
};

/**
 * Builds a file's next generation from its current one and new records, in one transaction: after any failure,
 * that of `records` included, no trace of it is left.
 */
export async function buildGeneration(
  catalog: Catalog,
  plan: GenerationPlan,
  records: AsyncIterable<readonly NewRecord[]>,
  { without = [], duplicates = refuseDuplicates, signal, onStep }: BuildOptions = {},
): Promise<void> {
  const { current, next, layout } = plan;
  await interruptible(catalog, signal, async (sql) => {
    if (!(await claimGeneration(sql, next))) throw new Error(`generation ${next} has been given up`);
    await createGenerationTables(sql, next);
    await Origins.createTable(sql);
    if (current !== 0) {
      onStep?.("copying the file's records");
      const kept = await outsideRanges(sql, without);
      for (const table of [recordTable, invertedListTable])
        await sql.unsafe(`insert into ${table(next)} select * from ${table(current)} where ${kept}`);
    }
    onStep?.("reading records");
    await copyRecords(sql, plan, records, signal);
    signal?.throwIfAborted();
    onStep?.("building the inverted lists");
    await addGenerationKeys(sql, next);
    await sql.unsafe(`analyze ${recordTable(next)}, ${invertedListTable(next)}`);
    onStep?.("checking unique descriptors");
    await removeDuplicates(sql, layout, invertedListTable(next), duplicates, async (isns) => {
      const removed = await sql.unsafe<{ image: Buffer }[]>(
        `delete from ${recordTable(next)} where isn = any($1::text::bigint[]) returning image`,
        [isns],
      );
      const ids = removed.flatMap(({ image }) =>
        referencesIn(layout.chunkedFields, layout.decompress(toByteString(image))).map(({ id }) => id),
      );
      await sql`delete from inverta.large_objects where id = any(string_to_array(${ids.join()}, ','))`;
    });
  });
}

/** A transaction whose running statement is cancelled when the signal aborts. */
export async function interruptible(
  catalog: Catalog,
  signal: AbortSignal | undefined,
  work: (sql: TransactionSql) => Promise<void>,
): Promise<void> {
  await catalog.sql.begin(async (sql) => {
    const [backend] = await sql<{ pid: number }[]>`select pg_backend_pid() as pid`;
    let cancelling: Promise<unknown> | undefined;
    const cancel = (): void => {
      cancelling = catalog.sql`select pg_cancel_backend(${backend?.pid ?? 0}::integer)`.catch(() => {});
    };
    signal?.addEventListener("abort", cancel);
    try {
      signal?.throwIfAborted();
      await work(sql);
    } finally {
      // The connection's next user must not be the one who is cancelled.
      signal?.removeEventListener("abort", cancel);
      await cancelling;
    }
  });
}

class Round {
  readonly #records = new CopyRows();
  readonly #entries = new CopyRows();
  readonly #origins = new Origins();
  readonly #chunks: Chunk[] = [];
  #chunkBytes = 0;

  get isFull(): boolean {
    return (
      this.#records.sizeBytes + this.#entries.sizeBytes + this.#origins.sizeBytes + this.#chunkBytes >=
      roundBytes
    );
  }

  add(layout: FileLayout, added: NewRecord, image: ByteString): void {
    const { isn, record } = added;
    this.#records.row(2).bigint(isn).bytea(image);
    let hasUniqueValue = false;
    for (const descriptor of layout.descriptors) {
      const code = descriptorCode(descriptor.name);
      for (const { key, occurrence } of descriptor.entries(record)) {
        this.#entries.row(4).bigint(isn).integer(occurrence).smallint(code).bytea(key);
        hasUniqueValue ||= descriptor.unique;
      }
    }
    if (hasUniqueValue) this.#origins.add(added);
  }

  addChunk(chunk: Chunk): void {
    this.#chunks.push(chunk);
    this.#chunkBytes += chunk.bytes.length;
  }

  /** Leaves the round empty. */
  async write(sql: TransactionSql, { database, file, next: generation }: GenerationPlan): Promise<void> {
    if (this.#chunks.length > 0)
      await insertChunks(sql, { database, file, generation }, this.#chunks.splice(0));
    this.#chunkBytes = 0;
    await this.#records.copyInto(sql, `${recordTable(generation)} (isn, image)`);
    await this.#origins.write(sql);
    await this.#entries.copyInto(sql, `${invertedListTable(generation)} (isn, occurrence, descriptor, key)`);
  }
}

/** Throws response 49 for a record that is too long. */
export function storedForm(
  layout: FileLayout,
  record: RecordValues,
): { image: ByteString; chunks?: Chunk[] } {
  if (layout.chunkedFields.length === 0) return { image: layout.compress(record) };
  const chunks: Chunk[] = [];
  const image = layout.compress(moveToChunks(layout.chunkedFields, record, chunks));
  return chunks.length === 0 ? { image } : { image, chunks };
}

async function copyRecords(
  sql: TransactionSql,
  plan: GenerationPlan,
  records: AsyncIterable<readonly NewRecord[]>,
  signal: AbortSignal | undefined,
): Promise<void> {
  // Two rounds take turns, since new buffers for each would keep the garbage collector busy.
  let [round, spare] = [new Round(), new Round()];
  let writing = Promise.resolve();
  const nextRound = async (): Promise<void> => {
    await writing;
    signal?.throwIfAborted();
    writing = round.write(sql, plan);
    // Its failure surfaces at the next `await writing`.
    writing.catch(() => {});
    [round, spare] = [spare, round];
  };
  try {
    for await (const batch of records) {
      for (const added of batch) {
        const { image, chunks } = added.stored ?? storedForm(plan.layout, added.record);
        round.add(plan.layout, added, image);
        if (round.isFull) await nextRound();
        if (!chunks) continue;
        for await (const chunk of chunks) {
          round.addChunk(chunk);
          if (round.isFull) await nextRound();
        }
      }
    }
  } finally {
    // No statement may follow the rollback.
    await writing;
  }
  await round.write(sql, plan);
}
