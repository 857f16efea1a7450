import { and, eq, lte, type SQL, sql } from "drizzle-orm";
import { notify, type Orm } from "./orm.ts";
import { epochs, leases } from "./schema/databases.ts";

export interface LeaseHolder {
  database: number;
  /** Unique to one run of a nucleus, and the application name of all its connections. */
  holder: string;
}

const reservedWaitMs = 1000;

// Each change is one statement, so a nucleus that freezes halfway holds no lock on its lease.
export class Leases {
  readonly #orm: Orm;

  constructor(orm: Orm) {
    this.#orm = orm;
  }

  /** Takes the lease if it has run out. Returns how long it still runs for another nucleus, or 0 when taken. */
  async acquire({ database, holder }: LeaseHolder, durationMs: number): Promise<number> {
    const free = sql`(${lte(leases.expiresAt, sql`clock_timestamp()`)} or ${eq(leases.holder, holder)})`;
    const taken = await this.#orm
      .update(leases)
      .set({ holder, callAddress: null, managementAddress: null, expiresAt: fromNow(durationMs) })
      .where(and(eq(leases.database, database), free, notReservedAgainst(holder)))
      .returning({ database: leases.database });
    if (taken.length > 0) return 0;
    const [lease] = await this.#orm
      .select({
        ms: sql<string>`extract(epoch from ${leases.expiresAt} - clock_timestamp()) * 1000`,
        reserved: sql<boolean>`not ${notReservedAgainst(holder)}`,
      })
      .from(leases)
      .where(eq(leases.database, database));
    if (!lease) throw new Error(`database ${database} does not exist`);
    return lease.reserved ? reservedWaitMs : Math.max(1, Math.ceil(Number(lease.ms)));
  }

  /** Returns false if another nucleus has taken the lease, or a utility has reserved it. */
  async renew(holder: LeaseHolder, durationMs: number): Promise<boolean> {
    const renewed = await this.#orm
      .update(leases)
      .set({ expiresAt: fromNow(durationMs) })
      .where(and(heldBy(holder), notReservedAgainst(holder.holder)))
      .returning({ database: leases.database });
    return renewed.length > 0;
  }

  /**
   * Makes the nucleus stop, and keeps others from starting, so that the holder can acquire the lease. Repeat it
   * to stay longer. Returns false if another utility has the reservation, or there is no such database.
   */
  async reserve({ database, holder }: LeaseHolder, durationMs: number): Promise<boolean> {
    const reserved = await this.#orm
      .update(leases)
      .set({ reservedBy: holder, reservedUntil: fromNow(durationMs) })
      .where(and(eq(leases.database, database), notReservedAgainst(holder)))
      .returning({ database: leases.database });
    await notify(this.#orm, "databases", database);
    return reserved.length > 0;
  }

  /** Gives up the reservation, and the lease too. */
  async endReservation(holder: LeaseHolder): Promise<void> {
    await this.#orm
      .update(leases)
      .set({ reservedBy: null, reservedUntil: fromNow(0) })
      .where(and(eq(leases.database, holder.database), eq(leases.reservedBy, holder.holder)));
    await this.release(holder);
  }

  /** Enters the holder in the directory, once it is able to answer. */
  async announce(
    holder: LeaseHolder,
    addresses: { callAddress: string; managementAddress: string },
  ): Promise<void> {
    await this.#orm.update(leases).set(addresses).where(heldBy(holder));
    await notify(this.#orm, "databases", holder.database);
  }

  async release(holder: LeaseHolder): Promise<void> {
    await this.#orm
      .update(leases)
      .set({ holder: null, expiresAt: fromNow(0) })
      .where(heldBy(holder));
    await notify(this.#orm, "databases", holder.database);
  }

  /**
   * Shuts out every earlier write, and waits for those in flight, so the log's end is certain afterwards.
   * Returns the new epoch, or undefined if the lease is another's.
   */
  async raiseEpoch(holder: LeaseHolder): Promise<number | undefined> {
    const leased = sql`exists (select from ${leases} where ${heldBy(holder)})`;
    // A frozen predecessor may sit in a transaction that has the epoch row locked.
    await this.#orm.execute(sql`
      select pg_terminate_backend(pid) from pg_stat_activity, ${epochs}
      where ${epochs.database} = ${holder.database} and ${epochs.holder} <> ${holder.holder} and ${leased}
        and application_name = ${epochs.holder} and datname = current_database()`);
    // Locking the lease row keeps a nucleus that is being deposed from raising the epoch after its successor.
    const stillLeased = sql`exists (select from ${leases} where ${heldBy(holder)} for share)`;
    const [raised] = await this.#orm
      .update(epochs)
      .set({ epoch: sql`${epochs.epoch} + 1`, holder: holder.holder })
      .where(and(eq(epochs.database, holder.database), stillLeased))
      .returning({ epoch: epochs.epoch });
    return raised?.epoch;
  }
}

function heldBy({ database, holder }: LeaseHolder): SQL | undefined {
  return and(eq(leases.database, database), eq(leases.holder, holder));
}

function notReservedAgainst(holder: string): SQL {
  return sql`(${leases.reservedBy} is null or ${eq(leases.reservedBy, holder)} or ${leases.reservedUntil} <= clock_timestamp())`;
}

function fromNow(ms: number): SQL {
  return sql`clock_timestamp() + ${ms}::integer * interval '1 millisecond'`;
}
