import { type Client, Code, ConnectError } from "@connectrpc/connect";
import { NucleusService } from "@inverta/api/nucleus/v1/nucleus";
import type { Catalog } from "@inverta/catalog";
import { connectTo, Wakeup } from "@inverta/service";

export type NucleusClient = Client<typeof NucleusService>;

/** A nucleus whose lease had lapsed resumes without announcing itself again. */
const recheckMs = 1000;

/** What a call gets when its peer is not there, not active, or dies under it. */
const absenceCodes = [Code.Unavailable, Code.Aborted, Code.Canceled];

/** Finds the nucleus that serves a database. */
export class Nuclei {
  readonly #catalog: Catalog;
  readonly #token: string;
  readonly #waitMs: number;
  readonly #clients = new Map<number, { address: string; client: NucleusClient }>();
  readonly #waiting = new Set<Wakeup>();

  constructor(catalog: Catalog, token: string, waitMs: number) {
    this.#catalog = catalog;
    this.#token = token;
    this.#waitMs = waitMs;
  }

  directoryChanged(): void {
    for (const wakeup of this.#waiting) wakeup.notify();
  }

  /** Runs `call`, again if need be, until an active nucleus answers it or the wait is over. */
  async ask<Result>(
    database: number,
    signal: AbortSignal,
    call: (nucleus: NucleusClient) => Promise<Result>,
  ): Promise<Result> {
    const changed = new Wakeup();
    const deadlineMs = performance.now() + this.#waitMs;
    this.#waiting.add(changed);
    try {
      for (;;) {
        const nucleus = await this.#find(database);
        try {
          if (nucleus) return await call(nucleus);
        } catch (error) {
          if (!(error instanceof ConnectError && absenceCodes.includes(error.code))) throw error;
        }
        if ((await this.#catalog.operations.read(database, "ended")).size > 0)
          throw new ConnectError(
            `database ${database} was ended; "inverta nucleus start" starts it`,
            Code.Unavailable,
          );
        const leftMs = deadlineMs - performance.now();
        if (leftMs <= 0)
          throw new ConnectError(`database ${database} has no active nucleus`, Code.Unavailable);
        await changed.wait(signal, Math.min(leftMs, recheckMs));
      }
    } finally {
      this.#waiting.delete(changed);
    }
  }

  async #find(database: number): Promise<NucleusClient | undefined> {
    const found = await this.#catalog.databases.find(database);
    if (!found) throw new ConnectError(await this.#catalog.routing.explainAbsence(database), Code.NotFound);
    const address = found.nucleus?.managementAddress;
    if (!address) return undefined;
    const known = this.#clients.get(database);
    if (known?.address === address) return known.client;
    const client = connectTo(NucleusService, address, this.#token);
    this.#clients.set(database, { address, client });
    return client;
  }
}
