import type { Catalog } from "@inverta/catalog";

/** Where each database's nucleus is, by the leases in the catalog. */
export class DatabaseDirectory {
  readonly #catalog: Catalog;
  readonly #known = new Map<number, string>();

  constructor(catalog: Catalog) {
    this.#catalog = catalog;
  }

  /** Rejects with the reason if there is none. While PostgreSQL is away, the last known nucleus is left to answer. */
  async addressOf(database: number): Promise<string> {
    const address = await this.#catalog.databases.find(database).then(
      (found) => found?.nucleus?.callAddress,
      () => this.#known.get(database),
    );
    if (!address) throw new Error(`database ${database} has no active nucleus`);
    this.#known.set(database, address);
    return address;
  }
}
