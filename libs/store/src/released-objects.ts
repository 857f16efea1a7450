import type { Queries } from "./generations.ts";

const objectsPerBatch = 100;
const chunksPerDelete = 128;

/**
 * Deletes the large objects that were released at or before a position, unless a reader's events refer to them.
 * Returns false if some must wait for a snapshot to close.
 */
export async function collectReleasedObjects(
  sql: Queries,
  database: number,
  throughPosition: number,
  signal: AbortSignal,
): Promise<boolean> {
  for (;;) {
    // A row's xmin is the flush that released it. A snapshot that may have begun before that flush ended
    // still shows the record, so the row must be older than every snapshot. A negative age has wrapped around.
    const candidates = await sql<{ id: string; unseen: boolean }[]>`
      select id, age(xmin) not between 0 and (
        select coalesce(max(age(backend_xmin)), 0) from pg_stat_activity
        where datname = current_database() and pid <> pg_backend_pid()) as unseen
      from inverta.large_objects
      where database = ${database} and released_position <= least(${throughPosition}::bigint,
        (select min(objects_position) from inverta.log_readers where database = ${database}))
      order by released_position limit ${objectsPerBatch}`;
    const ids = candidates.filter(({ unseen }) => unseen).map(({ id }) => id);
    if (ids.length > 0) await deleteObjects(sql, ids.join(), signal);
    if (ids.length < objectsPerBatch) return ids.length === candidates.length;
  }
}

/** One object may have gigabytes, so its chunks go first, a few at a time. */
async function deleteObjects(sql: Queries, ids: string, signal: AbortSignal): Promise<void> {
  for (let count = chunksPerDelete; count === chunksPerDelete; ) {
    signal.throwIfAborted();
    ({ count } = await sql`
      delete from inverta.chunks where (object, number) in (
        select object, number from inverta.chunks where object = any(string_to_array(${ids}, ',')) limit ${chunksPerDelete})`);
  }
  await sql`delete from inverta.large_objects where id = any(string_to_array(${ids}, ','))`;
}
