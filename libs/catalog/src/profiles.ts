import { asc, eq } from "drizzle-orm";
import { type LogReaderId, LogReaders } from "./log-readers.ts";
import type { Orm } from "./orm.ts";
import { profiles } from "./schema/profiles.ts";

export type SavedProfile = typeof profiles.$inferSelect;
type Place = Pick<SavedProfile, "history" | "position">;

/** Each but the default one is a reader of the log, which moves in the same transaction. */
export class Profiles {
  readonly #orm: Orm;

  constructor(orm: Orm) {
    this.#orm = orm;
  }

  async find(name: string): Promise<SavedProfile | undefined> {
    return (await this.#orm.select().from(profiles).where(eq(profiles.name, name)))[0];
  }

  list(): Promise<SavedProfile[]> {
    return this.#orm.select().from(profiles).orderBy(asc(profiles.name));
  }

  create(values: SavedProfile): Promise<void> {
    return this.#orm.transaction(async (transaction) => {
      await transaction.insert(profiles).values(values);
      const reader = profileReader(values);
      if (reader) await new LogReaders(transaction).place(reader, values.position);
    });
  }

  async change(name: string, values: Partial<Pick<SavedProfile, "definition" | "nextRunAt">>): Promise<void> {
    await this.#orm.update(profiles).set(values).where(eq(profiles.name, name));
  }

  /** Also takes up one that retention has given up. */
  reset(name: string, place: Place): Promise<void> {
    return this.#orm.transaction(async (transaction) => {
      const [row] = await transaction.update(profiles).set(place).where(eq(profiles.name, name)).returning();
      const reader = row && profileReader(row);
      if (reader) await new LogReaders(transaction).place(reader, place.position);
    });
  }

  /** With its runs. */
  remove(name: string): Promise<void> {
    return this.#orm.transaction(async (transaction) => {
      const [row] = await transaction.delete(profiles).where(eq(profiles.name, name)).returning();
      const reader = row && profileReader(row);
      if (reader) await new LogReaders(transaction).remove(reader);
    });
  }
}

export function profileReader({ database, name }: SavedProfile): LogReaderId | undefined {
  return database === null ? undefined : { database, kind: "profile", name };
}
