import type { Catalog } from "@inverta/catalog";
import type { ByteString } from "@inverta/encoding";
import type { Descriptor } from "@inverta/record";
import type { TransactionSql } from "postgres";
import { decodeLogBlock, readLogBlocks, readLogPositions } from "../active-log.ts";
import { GenerationReader } from "../generation-reader.ts";
import { recordTable } from "../generations.ts";
import { type NetChange, writeChanges } from "../table-changes.ts";
import type { Rebuild } from "./rebuild-generation.ts";
import { findConflicts, type UniqueConflict } from "./unique-conflicts.ts";

export interface CaughtUp {
  /** The log position whose state the new generation now has. */
  position: number;
  /** How many had to be written. */
  records: number;
  conflicts: UniqueConflict[];
}

const logBytesPerRead = 2 * 1024 * 1024;
const isnsPerRound = 500;
/** With more changed values than this, all values are checked for uniqueness. */
const keysMax = 100_000;

/**
 * Brings a rebuilt generation from `position` to the flush position. The log only tells which records to look at:
 * each is copied as the live tables have it, so going over a stretch twice does no harm. If the active log no longer
 * reaches back, the two record tables are compared, or without `mayCompare` nothing is done.
 */
export function catchUp(
  catalog: Catalog,
  rebuild: Rebuild,
  position: number,
  { mayCompare, signal }: { mayCompare: boolean; signal: AbortSignal },
): Promise<CaughtUp | undefined> {
  return catalog.sql.begin("isolation level repeatable read", async (sql) => {
    const log = await readLogPositions(sql, rebuild.database);
    if (!log) throw new Error(`there is no database ${rebuild.database}`);
    const compared = log.trimmed > position;
    if (compared && !mayCompare) return undefined;
    const copies = new Copies(sql, rebuild);
    const changed = compared ? differingIsns(sql, rebuild) : loggedIsns(sql, rebuild, position, log.flushed);
    for await (const isns of changed) {
      signal.throwIfAborted();
      await copies.copy(isns);
    }
    const conflicts = await findConflicts(sql, rebuild, copies.keys);
    return { position: log.flushed, records: copies.written.records, conflicts };
  });
}

class Copies {
  readonly written = { records: 0, listEntries: 0 };
  /** The values of unique descriptors in the records written, while they are few. */
  keys: Map<Descriptor, Set<ByteString>> | undefined;
  readonly #sql: TransactionSql;
  readonly #rebuild: Rebuild;

  constructor(sql: TransactionSql, rebuild: Rebuild) {
    this.#sql = sql;
    this.#rebuild = rebuild;
    const unique = rebuild.copier.descriptors.filter((descriptor) => descriptor.unique);
    this.keys = new Map(unique.map((descriptor) => [descriptor, new Set()]));
  }

  async copy(isns: number[]): Promise<void> {
    const { current, next, copier } = this.#rebuild;
    const changes = new Map<number, NetChange>();
    for (const { isn, image } of await new GenerationReader(this.#sql, next).records(isns))
      changes.set(isn, { before: image, after: "" });
    for (const stored of await new GenerationReader(this.#sql, current).records(isns)) {
      const { image, record } = copier.copy(stored);
      changes.set(stored.isn, { before: changes.get(stored.isn)?.before ?? "", after: image });
      for (const [descriptor, keys] of this.keys ?? []) {
        for (const { key } of descriptor.entries(record)) keys.add(key);
        if (keys.size > keysMax) this.keys = undefined;
      }
    }
    await writeChanges(this.#sql, { generation: next, layout: copier }, changes, this.written);
  }
}

async function* loggedIsns(
  sql: TransactionSql,
  { database, file }: Rebuild,
  after: number,
  until: number,
): AsyncGenerator<number[]> {
  for (let read = after; read < until; ) {
    const blocks = await readLogBlocks(sql, database, read, logBytesPerRead);
    const isns = new Set<number>();
    for (const { position, content } of blocks.flatMap(({ block }) => decodeLogBlock(block))) {
      if (position <= after || position > until || content.case !== "transaction") continue;
      for (const change of content.value.changes) if (change.file === file) isns.add(Number(change.isn));
    }
    const last = blocks.at(-1);
    if (!last) throw new Error(`the log of database ${database} lacks entry ${read + 1}`);
    read = last.lastPosition;
    for (const all = [...isns]; all.length > 0; ) yield all.splice(-isnsPerRound);
  }
}

async function* differingIsns(sql: TransactionSql, { current, next }: Rebuild): AsyncGenerator<number[]> {
  const [live, built] = [recordTable(current), recordTable(next)];
  await sql.unsafe(`
    create table pg_temp.differing (isn bigint primary key) on commit drop;
    insert into pg_temp.differing
    select isn from ${live} as live
    where not exists (select from ${built} where isn = live.isn and image = live.image)
    union all select isn from ${built} as built where not exists (select from ${live} where isn = built.isn)`);
  for (let last = 0; ; ) {
    const rows = await sql.unsafe(
      `select isn from pg_temp.differing where isn > ${last} order by isn limit ${isnsPerRound}`,
    );
    if (rows.length === 0) return;
    last = Number(rows.at(-1)?.isn);
    yield rows.map(({ isn }) => Number(isn));
  }
}
