import { asc, eq, gt, sql } from "drizzle-orm";
import { notify, type Orm } from "./orm.ts";
import { lockRouting, Routing } from "./routing.ts";
import { databases, epochs, type HistoryOrigin, leases } from "./schema/databases.ts";
import { flushPositions } from "./schema/log.ts";

export const databaseNumberMax = 65_535;

export interface Database {
  number: number;
  name: string;
  edition: "open" | "mainframe";
  history: string;
  /** Null unless it was restored. */
  origin: HistoryOrigin | null;
  /** A utility has it, and no nucleus can. */
  reserved: boolean;
  /** Where the holder of an unexpired lease listens. */
  nucleus: { callAddress: string; managementAddress: string } | undefined;
}

export interface NewDatabase {
  number: number;
  name?: string;
  edition?: Database["edition"];
}

export class Databases {
  readonly #orm: Orm;

  constructor(orm: Orm) {
    this.#orm = orm;
  }

  /** Returns false, changing nothing, if the number is taken, be it by a virtual or an attached database. */
  create({ number, name = `DATABASE-${number}`, edition = "open" }: NewDatabase): Promise<boolean> {
    return this.#orm.transaction(async (transaction) => {
      await transaction.execute(lockRouting);
      if (await new Routing(transaction).serves(number)) return false;
      const created = await transaction
        .insert(databases)
        .values({ number, name, edition })
        .onConflictDoNothing()
        .returning({ number: databases.number });
      if (created.length === 0) return false;
      for (const table of [leases, epochs, flushPositions]) {
        await transaction.insert(table).values({ database: number });
      }
      await notify(transaction, "databases", number);
      return true;
    });
  }

  /** Returns false if there is no such database. */
  async rename(number: number, name: string): Promise<boolean> {
    const renamed = await this.#orm
      .update(databases)
      .set({ name })
      .where(eq(databases.number, number))
      .returning({ number: databases.number });
    await notify(this.#orm, "databases", number);
    return renamed.length > 0;
  }

  list(): Promise<Database[]> {
    return this.#select(undefined);
  }

  async find(number: number): Promise<Database | undefined> {
    return number > databaseNumberMax ? undefined : (await this.#select(number))[0];
  }

  async #select(number: number | undefined): Promise<Database[]> {
    const rows = await this.#orm
      .select({
        number: databases.number,
        name: databases.name,
        edition: databases.edition,
        history: databases.history,
        origin: databases.origin,
        reserved: sql<boolean>`${leases.reservedUntil} > clock_timestamp()`,
        callAddress: leases.callAddress,
        managementAddress: leases.managementAddress,
        leased: sql<boolean>`${leases.expiresAt} > clock_timestamp()`,
      })
      .from(databases)
      .innerJoin(leases, eq(leases.database, databases.number))
      .where(number === undefined ? gt(databases.number, 0) : eq(databases.number, number))
      .orderBy(asc(databases.number));
    return rows.map(({ callAddress, managementAddress, leased, ...database }) => ({
      ...database,
      nucleus: leased && callAddress && managementAddress ? { callAddress, managementAddress } : undefined,
    }));
  }
}
