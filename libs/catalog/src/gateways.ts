import { desc, eq, gt, lt, sql } from "drizzle-orm";
import type { Orm } from "./orm.ts";
import { gateways } from "./schema/routing.ts";

export interface GatewayAddresses {
  callAddress: string;
  managementAddress: string;
}

/** The gateways that are running. */
export class Gateways {
  readonly #orm: Orm;

  constructor(orm: Orm) {
    this.#orm = orm;
  }

  /** The one that was heard from last comes first, since a killed one stays listed for a while. */
  list(): Promise<GatewayAddresses[]> {
    return this.#orm
      .select({ callAddress: gateways.callAddress, managementAddress: gateways.managementAddress })
      .from(gateways)
      .where(gt(gateways.expiresAt, sql`clock_timestamp()`))
      .orderBy(desc(gateways.expiresAt));
  }

  async announce(addresses: GatewayAddresses, durationMs: number): Promise<void> {
    const row = {
      ...addresses,
      expiresAt: sql`clock_timestamp() + ${durationMs}::integer * interval '1 millisecond'`,
    };
    await this.#orm
      .insert(gateways)
      .values(row)
      .onConflictDoUpdate({ target: gateways.managementAddress, set: row });
  }

  /** Those that were killed go with it. */
  async withdraw({ managementAddress }: GatewayAddresses): Promise<void> {
    await this.#orm
      .delete(gateways)
      .where(
        sql`${eq(gateways.managementAddress, managementAddress)} or ${lt(gateways.expiresAt, sql`clock_timestamp()`)}`,
      );
  }
}
