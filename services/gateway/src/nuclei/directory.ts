import type { Catalog } from "@inverta/catalog";
import { NucleusDirectory, type Peer } from "@inverta/client/transport";
import type { Routes } from "../routing/routes.ts";

/** Where each database's nucleus is: by the leases in the catalog or, for an attached one, by asking. */
export class DatabaseDirectory {
  readonly #catalog: Catalog;
  readonly #routes: Routes;
  readonly #shown: Omit<Peer, "address">;
  readonly #known = new Map<number, string>();

  constructor(catalog: Catalog, routes: Routes, shown: Omit<Peer, "address">) {
    this.#catalog = catalog;
    this.#routes = routes;
    this.#shown = shown;
  }

  /** Rejects with the reason if there is none. While PostgreSQL is away, the last known nucleus is left to answer. */
  async addressOf(database: number): Promise<string> {
    const attached = this.#routes.state.attached.find(({ number }) => number === database);
    if (attached) return this.addressAmong(attached.addresses, database);
    const address = await this.#catalog.databases.find(database).then(
      (found) => found?.nucleus?.callAddress,
      () => this.#known.get(database),
    );
    if (!address) throw new Error(`database ${database} has no active nucleus`);
    this.#known.set(database, address);
    return address;
  }

  /** Asks nuclei of the catalog that has the database. */
  async addressAmong(addresses: readonly string[], database: number): Promise<string> {
    const found = await new NucleusDirectory(() =>
      addresses.map((address) => ({ ...this.#shown, address })),
    ).find(database);
    if (found.isGateway) throw new Error(`database ${database} is virtual there`);
    return found.nucleus;
  }
}
