interface Pool<Sql> {
  readonly sql: Sql;
  queries: number;
  readonly byClient: Map<object, number>;
}

/**
 * Two pools of connections for queries that may run for long. The client with most of a pool's queries keeps to
 * that pool, and the others take the emptier one. So a flood fills only one, and no query waits in the nucleus.
 */
export class SearchPools<Sql> {
  readonly #first: Pool<Sql>;
  readonly #second: Pool<Sql>;

  constructor(first: Sql, second: Sql) {
    this.#first = { sql: first, queries: 0, byClient: new Map() };
    this.#second = { sql: second, queries: 0, byClient: new Map() };
  }

  /** Returns the query's own promise, so that the reader goes on in the turn in which it settles. */
  run<Rows>(client: object, query: (sql: Sql) => Promise<Rows>): Promise<Rows> {
    const pool = this.#choose(client);
    const running = query(pool.sql);
    count(pool, client, 1);
    const ended = (): void => count(pool, client, -1);
    running.then(ended, ended);
    return running;
  }

  #choose(client: object): Pool<Sql> {
    const [fuller, emptier] =
      this.#second.queries >= this.#first.queries ? [this.#second, this.#first] : [this.#first, this.#second];
    return 2 * (fuller.byClient.get(client) ?? 0) > fuller.queries ? fuller : emptier;
  }
}

function count(pool: Pool<unknown>, client: object, change: number): void {
  pool.queries += change;
  const own = (pool.byClient.get(client) ?? 0) + change;
  if (own > 0) pool.byClient.set(client, own);
  else pool.byClient.delete(client);
}
