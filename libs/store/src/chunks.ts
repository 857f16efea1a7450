import { type ByteString, toByteString } from "@inverta/encoding";
import { type Chunk, chunkBytesMax, type LargeObjectReference } from "@inverta/record";
import { byteColumn, integerArray } from "./byte-column.ts";
import { type Fence, FencedError } from "./fence.ts";
import { type Queries, sqlStateOf, uniqueViolation } from "./generations.ts";

export interface ChunkOwner {
  database: number;
  file: number;
  /** The one that a utility is building. */
  generation?: number;
}

/** A chunk that a reference counts on is not there. That is no damage if the reference has just been backed out. */
export class MissingChunkError extends Error {
  override readonly name = "MissingChunkError";

  constructor(id: string) {
    super(`chunks of large object ${id} are missing`);
  }
}

const attemptsMax = 3;
const chunksPerQuery = 64;

/** All or none. Chunk 1 makes its object. */
export async function insertChunks(sql: Queries, owner: ChunkOwner, chunks: readonly Chunk[]): Promise<void> {
  const [bytes, places, lengths] = byteColumn(chunks.map((chunk) => chunk.bytes));
  await sql`
    with given as (
      select * from unnest(
        string_to_array(${chunks.map(({ id }) => id).join()}, ','),
        ${integerArray(chunks.map(({ number }) => number))}::text::integer[],
        ${integerArray(chunks.map(({ offset }) => offset))}::text::integer[],
        ${places}::text::integer[], ${lengths}::text::integer[]) as given (object, number, start, place, length)),
    objects as (
      insert into inverta.large_objects (id, database, file, generation)
      select object, ${owner.database}::integer, ${owner.file}::integer, ${owner.generation ?? null}::bigint from given where number = 1)
    insert into inverta.chunks (object, number, start, bytes)
    select object, number, start, substring(${bytes}::bytea from place for length) from given`;
}

/**
 * Adds chunks for a caller that holds their record, so that any chunk already under one of their numbers is
 * backed-out work. A statement given up for lost may still run later, and does no harm: an insert meets the
 * primary key or lies beyond every reference, and a delete spares what was written since.
 */
export async function appendChunks(
  sql: Queries,
  fence: Fence,
  file: number,
  chunks: readonly Chunk[],
): Promise<void> {
  for (let attempt = 1; ; attempt++) {
    try {
      return await insertChunks(sql, { database: fence.database, file }, chunks);
    } catch (error) {
      if (sqlStateOf(error) !== uniqueViolation || attempt === attemptsMax) throw error;
    }
    for (const [id, [first]] of Map.groupBy(chunks, (chunk) => chunk.id)) {
      const [last] = await sql<{ written: string | null }[]>`
        select max(written) as written from inverta.chunks where object = ${id} and number >= ${first?.number ?? 1}`;
      const fenced = await sql`
        with epoch as (select from inverta.epochs where database = ${fence.database} and epoch = ${fence.epoch} for share),
        removed as (
          delete from inverta.chunks where object = ${id} and number >= ${first?.number ?? 1}
            and written <= ${last?.written ?? 0}::bigint and exists (select from epoch))
        select from epoch`;
      if (fenced.length === 0) throw new FencedError(fence);
    }
  }
}

/** A range within the value. The newest chunks are read first, until they cover it. */
export async function readChunkedRange(
  sql: Queries,
  reference: LargeObjectReference,
  offset: number,
  length: number,
): Promise<ByteString> {
  const end = offset + length;
  const result = Buffer.allocUnsafe(length);
  let gaps: [from: number, to: number][] = [[offset, end]];
  for (let newest = reference.chunks; gaps.length > 0; ) {
    // Adding 0 keeps PostgreSQL from walking all of the object's chunks by their numbers.
    const rows = await sql<{ number: number; start: number; bytes: Buffer }[]>`
      select number, greatest(start, ${offset}::integer) as start,
        substring(bytes from greatest(${offset}::integer - start, 0) + 1 for ${end}::integer - greatest(start, ${offset}::integer)) as bytes
      from (
        select * from inverta.chunks
        where object = ${reference.id} and start > ${offset - chunkBytesMax}::integer and start < ${end}::integer
          and start + octet_length(bytes) > ${offset}::integer and number + 0 <= ${newest}::integer
        order by number + 0 desc limit ${chunksPerQuery}) as newest
      order by number desc`;
    if (rows.length === 0) throw new MissingChunkError(reference.id);
    for (const { number, start, bytes } of rows) {
      newest = number - 1;
      gaps = gaps.flatMap(([from, to]): typeof gaps => {
        const [low, high] = [Math.max(from, start), Math.min(to, start + bytes.length)];
        if (low >= high) return [[from, to]];
        bytes.copy(result, low - offset, low - start, high - start);
        const rest: typeof gaps = [
          [from, low],
          [high, to],
        ];
        return rest.filter(([left, right]) => left < right);
      });
    }
  }
  return toByteString(result);
}

/** Committed chunks in the order of their numbers, a few at a time. */
export async function* readChunks(
  sql: Queries,
  { object, first, last }: { object: string; first: number; last: number },
): AsyncGenerator<{ object: string; number: number; offset: number; data: Buffer }> {
  for (let from = first; from <= last; from += chunksPerQuery) {
    const to = Math.min(from + chunksPerQuery - 1, last);
    const rows = await sql<{ number: number; start: number; bytes: Buffer }[]>`
      select number, start, bytes from inverta.chunks where object = ${object} and number between ${from} and ${to} order by number`;
    if (rows.length !== to - from + 1) throw new MissingChunkError(object);
    for (const { number, start, bytes } of rows) yield { object, number, offset: start, data: bytes };
  }
}
