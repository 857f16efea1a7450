import type { Catalog } from "@inverta/catalog";
import { type Chunk, type FileLayout, moveToChunks, type RecordValues } from "@inverta/record";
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
  sqlStateOf,
} from "./generations.ts";

export interface NewRecord {
  isn: number;
  record: RecordValues;
  /** Where the input has it, such as a line number. */
  origin: number;
}

export interface GenerationPlan {
  database: number;
  file: number;
  layout: FileLayout;
  /** The generation whose records are kept. */
  current: number;
  next: number;
}

/** `origin` is undefined for a record that the file already had. */
export interface RecordPlace {
  isn: number;
  origin: number | undefined;
}

/** Two records share an ISN, or the value of a unique descriptor. `later` is always a new record. */
export class DuplicateError extends Error {
  override readonly name = "DuplicateError";
  /** Undefined for the ISN. */
  readonly descriptor: string | undefined;
  readonly earlier: RecordPlace;
  readonly later: RecordPlace;

  constructor(descriptor: string | undefined, earlier: RecordPlace, later: RecordPlace) {
    super(`two records have the same ${descriptor ?? "ISN"}`);
    this.descriptor = descriptor;
    this.earlier = earlier;
    this.later = later;
  }
}

/** One round is encoded while the one before is written, so a build holds about twice this. */
const roundBytes = 2 * 1024 * 1024;
const uniqueViolation = "23505";

/** Lets PostgreSQL, not this process, remember where each new record came from. */
const originTable = "pg_temp.origins";

/**
 * Builds a file's next generation from its current one and new records, in one transaction: after any failure,
 * that of `records` included, no trace of it is left. Throws a DuplicateError for what must be unique and is not.
 */
export async function buildGeneration(
  catalog: Catalog,
  plan: GenerationPlan,
  records: AsyncIterable<readonly NewRecord[]>,
): Promise<void> {
  const { current, next } = plan;
  await catalog.sql.begin(async (sql) => {
    if (!(await claimGeneration(sql, next))) throw new Error(`generation ${next} has been given up`);
    await createGenerationTables(sql, next);
    await sql.unsafe(`
      create table ${originTable} (isn bigint not null, origin bigint not null) on commit drop;
      insert into ${recordTable(next)} select * from ${recordTable(current)};
      insert into ${invertedListTable(next)} select * from ${invertedListTable(current)}`);
    await copyRecords(sql, plan, records);
    try {
      await sql.savepoint((inner) => addGenerationKeys(inner, next));
    } catch (error) {
      if (sqlStateOf(error) === uniqueViolation) await refuseDuplicateIsns(sql, current);
      throw error;
    }
    await sql.unsafe(`analyze ${recordTable(next)}, ${invertedListTable(next)}`);
    await refuseDuplicateValues(sql, plan);
  });
}

class Round {
  readonly #records = new CopyRows();
  readonly #entries = new CopyRows();
  readonly #origins = new CopyRows();
  readonly #chunks: Chunk[] = [];
  #chunkBytes = 0;

  get isFull(): boolean {
    return this.#records.sizeBytes + this.#entries.sizeBytes + this.#chunkBytes >= roundBytes;
  }

  add(layout: FileLayout, { isn, record, origin }: NewRecord): void {
    const known = this.#chunks.length;
    this.#records
      .row(2)
      .bigint(isn)
      .bytea(layout.compress(moveToChunks(layout.chunkedFields, record, this.#chunks)));
    for (const { bytes } of this.#chunks.slice(known)) this.#chunkBytes += bytes.length;
    this.#origins.row(2).bigint(isn).bigint(origin);
    for (const descriptor of layout.descriptors) {
      const code = descriptorCode(descriptor.name);
      for (const { key, occurrence } of descriptor.entries(record)) {
        this.#entries.row(4).bigint(isn).integer(occurrence).smallint(code).bytea(key);
      }
    }
  }

  async write(sql: TransactionSql, { database, file, next: generation }: GenerationPlan): Promise<void> {
    if (this.#chunks.length > 0) await insertChunks(sql, { database, file, generation }, this.#chunks);
    await this.#records.copyInto(sql, `${recordTable(generation)} (isn, image)`);
    await this.#origins.copyInto(sql, `${originTable} (isn, origin)`);
    await this.#entries.copyInto(sql, `${invertedListTable(generation)} (isn, occurrence, descriptor, key)`);
  }
}

async function copyRecords(
  sql: TransactionSql,
  plan: GenerationPlan,
  records: AsyncIterable<readonly NewRecord[]>,
): Promise<void> {
  let round = new Round();
  let writing = Promise.resolve();
  try {
    for await (const batch of records) {
      for (const record of batch) {
        round.add(plan.layout, record);
        if (!round.isFull) continue;
        await writing;
        writing = round.write(sql, plan);
        // Its failure surfaces at the next `await writing`.
        writing.catch(() => {});
        round = new Round();
      }
    }
  } finally {
    // No statement may follow the rollback.
    await writing;
  }
  await round.write(sql, plan);
}

/** Reports the duplicate that comes first in the input. */
async function refuseDuplicateIsns(sql: TransactionSql, current: number): Promise<void> {
  await refuseFirst(
    sql,
    undefined,
    `select isn, origin, isn as earlier_isn, lag(origin) over same as earlier_origin,
       row_number() over same as place
     from (select isn, origin from ${originTable} union all select isn, null from ${recordTable(current)}) as every
     window same as (partition by isn order by origin nulls first)`,
  );
}

async function refuseDuplicateValues(sql: TransactionSql, { layout, next }: GenerationPlan): Promise<void> {
  for (const { name, unique, uniqueIgnoresOccurrence } of layout.descriptors) {
    if (!unique) continue;
    const value = uniqueIgnoresOccurrence ? "key" : "key, occurrence";
    const entries = `${invertedListTable(next)} where descriptor = ${descriptorCode(name)}`;
    // A record may repeat its own value, so only different ISNs count.
    const shared = `select ${value} from ${entries} group by ${value} having min(isn) <> max(isn)`;
    if ((await sql.unsafe(`${shared} limit 1`)).length === 0) continue;
    await refuseFirst(
      sql,
      name,
      `select isn, origin, lag(isn) over same as earlier_isn, lag(origin) over same as earlier_origin,
         row_number() over same as place
       from (select distinct ${value}, isn from ${entries}) as entry left join ${originTable} using (isn)
       window same as (partition by ${value} order by origin nulls first)`,
    );
  }
}

/** `ranked` gives each record's place among those with its value, and the record before it. */
async function refuseFirst(
  sql: TransactionSql,
  descriptor: string | undefined,
  ranked: string,
): Promise<void> {
  const [row] = await sql.unsafe<
    { isn: string; origin: string; earlier_isn: string; earlier_origin: string | null }[]
  >(`select * from (${ranked}) as ranked where place = 2 order by origin limit 1`);
  if (!row) return;
  throw new DuplicateError(
    descriptor,
    { isn: Number(row.earlier_isn), origin: row.earlier_origin ? Number(row.earlier_origin) : undefined },
    { isn: Number(row.isn), origin: Number(row.origin) },
  );
}
