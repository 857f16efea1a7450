/** Clients by their connection's address. One is remembered for as long as a stream, call or session refers to it. */
export class ClientTable<Client extends object> {
  readonly #newClient: () => Client;
  readonly #known = new Map<string, WeakRef<Client>>();
  readonly #forgotten = new FinalizationRegistry<string>((peer) => {
    if (!this.#known.get(peer)?.deref()) this.#known.delete(peer);
  });

  constructor(newClient: () => Client) {
    this.#newClient = newClient;
  }

  at(peer: string): Client {
    const known = this.#known.get(peer)?.deref();
    if (known) return known;
    const client = this.#newClient();
    this.#known.set(peer, new WeakRef(client));
    this.#forgotten.register(client, peer);
    return client;
  }
}
