// The in-doubt table. It lets the log be trimmed behind a transaction that is still prepared.
import type { LogEntry, Preparation } from "@inverta/api/plog/v1/log_entry";
import { decodeLogBlock, encodeLogBlock } from "./active-log.ts";
import type { Queries } from "./generations.ts";

/** What a stretch of the log prepares and ends. Most end within the stretch, and so cost no row. */
export class PreparedNotes {
  readonly #prepared = new Map<string, { entry: LogEntry; preparation: Preparation }>();
  readonly #ended: string[] = [];

  add(preparation: Preparation, entry: LogEntry): void {
    this.#prepared.set(preparation.globalId, { entry, preparation });
  }

  end(id: string): void {
    if (!this.#prepared.delete(id)) this.#ended.push(id);
  }

  async write(sql: Queries, database: number): Promise<void> {
    if (this.#ended.length > 0) {
      await sql`
        delete from inverta.prepared_transactions
        where database = ${database} and id = any(string_to_array(${this.#ended.splice(0).join()}, ','))`;
    }
    await Promise.all(
      Array.from(this.#prepared, ([id, { entry, preparation }]) => {
        const objects = newObjectsOf(preparation).join();
        return sql`
          insert into inverta.prepared_transactions (database, id, block, objects)
          values (${database}, ${id}, ${encodeLogBlock([entry]).block}::bytea, string_to_array(${objects}, ','))
          on conflict do nothing`;
      }),
    );
    this.#prepared.clear();
  }
}

export function newObjectsOf({ transaction }: Preparation): string[] {
  return (transaction?.chunks ?? []).filter(({ first }) => first === 1).map(({ object }) => object);
}

/** As of the flush position, in the order of the log. */
export async function readPrepared(sql: Queries, database: number): Promise<LogEntry[]> {
  const rows = await sql<{ block: Buffer }[]>`
    select block from inverta.prepared_transactions where database = ${database}`;
  return rows.flatMap(({ block }) => decodeLogBlock(block)).sort((a, b) => Number(a.position - b.position));
}
