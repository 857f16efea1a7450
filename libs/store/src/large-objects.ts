// Which large objects are part of a file. One that the log never names is waste, and is deleted with its chunks.
import { type FileEvent, FileEventKind, type Transaction } from "@inverta/api/plog/v1/log_entry";
import type { Fence } from "./fence.ts";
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
  { kind, definition, generation }: FileEvent,
  position: bigint,
): Promise<void> {
  if (kind === FileEventKind.LOADED) {
    await sql`update inverta.large_objects set logged = true where database = ${database} and not logged and generation = ${Number(generation)}`;
  } else if (kind === FileEventKind.REFRESHED || kind === FileEventKind.DELETED) {
    await sql`
      update inverta.large_objects set released_position = ${Number(position)}
      where database = ${database} and file = ${definition?.file ?? 0} and logged and released_position is null`;
  }
}

/** For objects that a transaction made and that its log entry, if it has one, does not name. */
export async function discardLargeObjects(sql: Queries, ids: readonly string[]): Promise<void> {
  await sql`delete from inverta.large_objects where id = any(string_to_array(${ids.join()}, ',')) and not logged`;
}

/** For a restart, once the whole log is flushed: what the open transactions of earlier runs left. */
export async function discardUncommittedObjects(sql: Queries, { database, epoch }: Fence): Promise<void> {
  await sql`
    delete from inverta.large_objects where database = ${database} and not logged and generation is null
      and exists (select from inverta.epochs where database = ${database} and epoch = ${epoch} for share)`;
}
