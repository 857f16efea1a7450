import { and, eq, inArray, sql } from "drizzle-orm";
import type { Orm } from "./orm.ts";
import { userData } from "./schema/log.ts";
import { databaseSettings, operatorStates } from "./schema/operations.ts";

export type OperatorLock = "all" | "users" | "non-exclusive" | "advance";

/** What is kept of each kind, by its key. */
export interface OperationEntries {
  /** By ADARUN name, as a user would write it. */
  parameter: string;
  /** By user ID: an inverta.nucleus.v1.UserProfile in protobuf's JSON form. */
  profile: object;
  /** By name: its hash, and what it permits. */
  password: object;
  /** By file number. */
  lock: OperatorLock;
  /** Under the empty key, the way in which the nucleus was ended. */
  ended: string;
}

export type OperationKind = keyof OperationEntries;

const tables: Record<OperationKind, typeof databaseSettings> = {
  parameter: databaseSettings,
  profile: databaseSettings,
  password: databaseSettings,
  lock: operatorStates,
  ended: operatorStates,
};

/** What operators have set. The nucleus reads it at its start, and writes each change through. */
export class Operations {
  readonly #orm: Orm;

  constructor(orm: Orm) {
    this.#orm = orm;
  }

  async read<Kind extends OperationKind>(
    database: number,
    kind: Kind,
  ): Promise<Map<string, OperationEntries[Kind]>> {
    const table: typeof databaseSettings = tables[kind];
    // Wrapped, since the query builder would parse a stored text such as "900" a second time.
    const rows = await this.#orm
      .select({ key: table.key, wrapped: sql<[OperationEntries[Kind]]>`jsonb_build_array(${table.value})` })
      .from(table)
      .where(and(eq(table.database, database), eq(table.kind, kind)));
    return new Map(rows.map(({ key, wrapped }) => [key, wrapped[0]]));
  }

  /** All or none. An undefined value removes its key. */
  write<Kind extends OperationKind>(
    database: number,
    kind: Kind,
    changes: ReadonlyMap<string, OperationEntries[Kind] | undefined>,
  ): Promise<void> {
    const table: typeof databaseSettings = tables[kind];
    const rows = [...changes].flatMap(([key, value]) =>
      value === undefined ? [] : { database, kind, key, value },
    );
    return this.#orm.transaction(async (transaction) => {
      await transaction
        .delete(table)
        .where(
          and(eq(table.database, database), eq(table.kind, kind), inArray(table.key, [...changes.keys()])),
        );
      if (rows.length > 0) await transaction.insert(table).values(rows);
    });
  }

  /** The first user IDs after this one that have ET data, in the order of their bytes. */
  async usersWithEtData(database: number, after: string, limit: number): Promise<string[]> {
    const ordered = sql`${userData.userId} collate "C"`;
    const rows = await this.#orm
      .select({ userId: userData.userId })
      .from(userData)
      .where(
        and(eq(userData.database, database), sql`${ordered} > ${after} and ${userData.etData} is not null`),
      )
      .orderBy(ordered)
      .limit(limit);
    return rows.map(({ userId }) => userId);
  }

  /** Returns the user IDs that had any. */
  async deleteUserData(database: number, userId: string, isPrefix: boolean): Promise<string[]> {
    const chosen = isPrefix ? sql`starts_with(${userData.userId}, ${userId})` : eq(userData.userId, userId);
    const rows = await this.#orm
      .delete(userData)
      .where(and(eq(userData.database, database), chosen))
      .returning({ userId: userData.userId });
    return rows.map((row) => row.userId);
  }
}
