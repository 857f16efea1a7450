import { type ServiceError, status } from "@grpc/grpc-js";
import { type DatabaseLocation, DirectoryService } from "@inverta/api/directory/v1/directory";
import { ask, failureAt, isRefusal, openGrpc } from "./grpc.ts";
import type { Peer } from "./peer.ts";

/** Finds nuclei. Any of them can answer, so one that is down does not hide the others once they are known. */
export class Directory {
  readonly #entry: () => Peer;
  readonly #known = new Map<number, string>();

  /** `entry` is asked anew each time, as a local platform may come back on other ports. */
  constructor(entry: () => Peer) {
    this.#entry = entry;
  }

  /** Where a database takes calls; for database 0, the entry address. Rejects with the reason if nowhere. */
  async find(database: number): Promise<Peer> {
    const entry = this.#entry();
    if (database === 0) return entry;
    let reason = "";
    for (const address of new Set([entry.address, ...this.#known.values()])) {
      let location: DatabaseLocation | undefined;
      const peer = { ...entry, address };
      const connection = openGrpc(peer);
      try {
        ({ location } = await ask(connection, DirectoryService.method.findDatabase, { database }));
      } catch (error) {
        const { code, details } = error as ServiceError;
        if (code === status.NOT_FOUND) throw new Error(details);
        if (isRefusal({ code })) throw failureAt(peer, { code, details });
        reason ||= failureAt(peer, { code, details }).message;
        continue;
      } finally {
        connection.close();
      }
      if (!location?.active) throw new Error(`database ${database} has no active nucleus`);
      this.#known.set(database, location.callAddress);
      return { ...entry, address: location.callAddress };
    }
    throw new Error(reason);
  }
}
