import type { Directory } from "./directory.ts";
import type { Peer } from "./peer.ts";
import { Stream } from "./stream.ts";
import { followTakeover, nucleusAt } from "./takeover.ts";

/** A client's streams, one for each database, opened when first needed and again after they break. */
export class Streams {
  readonly #directory: Directory;
  readonly #open = new Map<number, Stream>();
  readonly #opening = new Map<number, Promise<Stream>>();
  #gatewayServesAll = false;
  #closed = false;

  constructor(directory: Directory) {
    this.#directory = directory;
  }

  get isClosed(): boolean {
    return this.#closed;
  }

  /** The last stream opened to the database, which may have broken since. */
  latest(database: number): Stream | undefined {
    return this.#open.get(database);
  }

  /** Whether one gateway serves both, so that a session has one transaction in them. */
  async share(first: number, second: number): Promise<boolean> {
    const reach = (database: number): Promise<Stream | undefined> =>
      Promise.resolve(this.to(database)).catch(() => undefined);
    const stream = await reach(first);
    return stream?.isGateway === true && stream === (await reach(second));
  }

  /** Rejects with the reason if the database cannot be reached. */
  to(database: number): Stream | Promise<Stream> {
    const stream = this.#open.get(database);
    if (stream?.isOpen) return stream;
    const opening =
      this.#opening.get(database) ?? this.#connect(database).finally(() => this.#opening.delete(database));
    this.#opening.set(database, opening);
    return opening;
  }

  async close(): Promise<void> {
    this.#closed = true;
    await Promise.allSettled(this.#opening.values());
    await Promise.all([...this.#open.values()].map((stream) => stream.close()));
  }

  async #connect(database: number): Promise<Stream> {
    const [entry, another] = this.#directory.entries();
    // Even the call for an unknown database must reach the gateway, whose 148 backs out.
    const open = this.#gatewayServesAll ? this.#toGateway() : undefined;
    if (open) return this.#keep(database, open);
    // A lone address is taken at its word, which works even while the directory does not.
    const isLone = database === 0 && !another && !this.#directory.throughGateway;
    const found = isLone ? undefined : await this.#directory.find(database);
    let stream =
      (found?.isGateway && this.#toGateway()) || (await Stream.open(found?.peer ?? (entry as Peer)));
    const shared = stream.isGateway ? (this.#toGateway() ?? stream) : undefined;
    this.#gatewayServesAll ||=
      stream.isGateway && (isLone || this.#directory.throughGateway || found?.isEntry === true);
    if (!shared)
      followTakeover(
        stream,
        this.#directory,
        database,
        found ? Promise.resolve(found.nucleus) : nucleusAt(stream),
      );
    else if (shared !== stream) {
      void stream.close();
      stream = shared;
    }
    return this.#keep(database, stream);
  }

  #keep(database: number, stream: Stream): Stream {
    this.#open.set(database, stream);
    return stream;
  }

  /** All databases share it, so that a session is one user there, with one transaction. */
  #toGateway(): Stream | undefined {
    return [...this.#open.values()].find((stream) => stream.isGateway && stream.isOpen);
  }
}
