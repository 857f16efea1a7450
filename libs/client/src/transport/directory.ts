import { type ServiceError, status } from "@grpc/grpc-js";
import { DirectoryService, type FindDatabaseResponse } from "@inverta/api/directory/v1/directory";
import { ask, failureAt, isRefusal, openGrpc } from "./grpc.ts";
import type { Peer } from "./peer.ts";

/** A database's active nucleus. */
export interface Location {
  peer: Peer;
  /** The address that it gives out, which tells it from its standby even behind a load balancer. */
  nucleus: string;
  /** A gateway stands in for it. */
  isGateway?: boolean;
  /** That gateway is the one that was asked. */
  isEntry?: boolean;
}

export interface Directory {
  /** The addresses that stand for database 0. */
  entries(): Peer[];
  /** No entry is taken at its word. */
  readonly throughGateway?: boolean;
  /** Rejects with the reason if the database has no active nucleus. */
  find(database: number): Promise<Location>;
}

/** Asks the nuclei. Any of them can answer, so one that is down or frozen does not hide the others. */
export class NucleusDirectory implements Directory {
  /** Asked anew each time, as a local platform may come back on other ports. */
  readonly entries: () => Peer[];
  readonly throughGateway: boolean;
  readonly #known = new Map<number, string>();

  constructor(entries: () => Peer[], throughGateway = false) {
    this.throughGateway = throughGateway;
    this.entries = entries;
  }

  async find(database: number): Promise<Location> {
    const entries = this.entries();
    const others = new Set(database === 0 ? [] : this.#known.values());
    for (const { address } of entries) others.delete(address);
    const peers = [...entries, ...[...others].map((address) => ({ ...(entries[0] as Peer), address }))];
    const answers = await askAll(peers, { database, throughGateway: this.throughGateway });
    const { peer, response } = answers.find((answer) => answer.response.here) ?? answers[0];
    const { location, here } = response;
    if (location?.gateway) {
      if (!location.active)
        throw new Error(`database ${location.database} needs a gateway, and none is running`);
      return {
        peer: here ? peer : { ...peer, address: location.callAddress },
        nucleus: "",
        isGateway: true,
        isEntry: here,
      };
    }
    if (!location?.active)
      throw new Error(`database ${location?.database ?? database} has no active nucleus`);
    const { callAddress } = location;
    if (database !== 0) this.#known.set(database, callAddress);
    return { peer: database === 0 && here ? peer : { ...peer, address: callAddress }, nucleus: callAddress };
  }
}

interface Answer {
  peer: Peer;
  response: FindDatabaseResponse;
}

/** After a standby has answered, so long is left for the active nucleus to say that its entry address serves. */
const graceMs = 100;

/** All at once, since one may never answer. */
function askAll(
  peers: Peer[],
  request: { database: number; throughGateway: boolean },
): Promise<[Answer, ...Answer[]]> {
  const connections = peers.map(openGrpc);
  const answers: Answer[] = [];
  let timer: NodeJS.Timeout | undefined;
  return new Promise<[Answer, ...Answer[]]>((resolve, reject) => {
    const reasons: Error[] = [];
    const finish = (): void =>
      answers.length > 0 ? resolve(answers as [Answer, ...Answer[]]) : reject(reasons[0]);
    const asked = connections.map(async (connection, index) => {
      const peer = peers[index] as Peer;
      try {
        const response = await ask(connection, DirectoryService.method.findDatabase, request);
        answers.push({ peer, response });
        if (response.here || request.database !== 0) finish();
        else timer ??= setTimeout(finish, graceMs);
      } catch (error) {
        const { code, details } = error as ServiceError;
        if (code === status.NOT_FOUND) reject(new Error(details));
        reasons[index] = failureAt(peer, { code, details });
        if (isRefusal({ code })) reject(reasons[index]);
      }
    });
    void Promise.all(asked).then(finish);
  }).finally(() => {
    clearTimeout(timer);
    for (const connection of connections) connection.close();
  });
}
