// Which large objects are part of a file. One that the log never names is waste, and is deleted with its chunks.
import { type FileEvent, FileEventKind, type Transaction } from "@inverta/api/plog/v1/log_entry";
import { type FileLayout, referencesIn } from "@inverta/record";
import type { Fence } from "./fence.ts";
import { GenerationReader } from "./generation-reader.ts";
import type { Queries } from "./generations.ts";

/** What a stretch of the log says about large objects. */
export class LargeObjectNotes {
  readonly #logged: string[] = [];
  readonly #released = new Map<string, bigint>();

  add({ chunks, releasedObjects }: Transaction, position: bigint): void {
    for (const { object, first } of chunks) if (first === 1) this.#logged.push(object);
    for (const object of releasedObjects) this.#released.set(object, position);
  }

  async write(sql: Queries): Promise<void> {
    if (this.#logged.length > 0) {
      await sql`update inverta.large_objects set logged = true where id = any(string_to_array(${this.#logged.splice(0).join()}, ','))`;
    }
    if (this.#released.size === 0) return;
    await sql`
      update inverta.large_objects set released_position = given.position
      from unnest(string_to_array(${[...this.#released.keys()].join()}, ','), string_to_array(${[...this.#released.values()].join()}, ',')::bigint[])
        as given (id, position)
      where large_objects.id = given.id`;
    this.#released.clear();
  }
}

export async function noteFileEvent(
  sql: Queries,
  database: number,
  { kind, definition, previous, generation }: FileEvent,
  position: bigint,
): Promise<void> {
  const { LOADED, REPLACED, REFRESHED, DELETED } = FileEventKind;
  const file = definition?.file ?? 0;
  if (kind === REPLACED || kind === REFRESHED || kind === DELETED) {
    await sql`
      update inverta.large_objects set released_position = ${Number(position)}
      where database = ${database} and file = ${file} and logged and released_position is null
        and (${kind !== REPLACED} or generation is distinct from ${Number(generation)})`;
  }
  if (kind === LOADED || kind === REPLACED) {
    await sql`update inverta.large_objects set logged = true where database = ${database} and not logged and generation = ${Number(generation)}`;
  }
  if (previous) {
    await sql`
      update inverta.large_objects set file = ${file}
      where database = ${database} and file = ${previous.file} and released_position is null`;
  }
}

/**
 * Before a generation replaces a file's records: marks the file's objects that it still refers to, since the
 * switch releases all others. If no switch follows, the mark does no harm.
 */
export async function keepLargeObjects(
  sql: Queries,
  { database, file, generation }: { database: number; file: number; generation: number },
  layout: FileLayout,
): Promise<void> {
  if (layout.chunkedFields.length === 0) return;
  for await (const page of new GenerationReader(sql, generation).pages()) {
    const ids = page.flatMap(({ image }) =>
      referencesIn(layout.chunkedFields, layout.decompress(image)).map(({ id }) => id),
    );
    await sql`
      update inverta.large_objects set generation = ${generation}
      where id = any(string_to_array(${ids.join()}, ',')) and database = ${database} and file = ${file} and logged`;
  }
}

/** For objects that a transaction made and that its log entry, if it has one, does not name. */
export async function discardLargeObjects(sql: Queries, ids: readonly string[]): Promise<void> {
  await sql`delete from inverta.large_objects where id = any(string_to_array(${ids.join()}, ',')) and not logged`;
}

/** For a restart, once the whole log is flushed: what the open transactions of earlier runs left, unless they are prepared. */
export async function discardUncommittedObjects(sql: Queries, { database, epoch }: Fence): Promise<void> {
  await sql`
    delete from inverta.large_objects where database = ${database} and not logged and generation is null
      and id not in (select unnest(objects) from inverta.prepared_transactions where database = ${database})
      and exists (select from inverta.epochs where database = ${database} and epoch = ${epoch} for share)`;
}
