import type { DescService } from "@bufbuild/protobuf";
import { type CallOptions, type Client, Code, ConnectError } from "@connectrpc/connect";
import { DirectoryService } from "@inverta/api/directory/v1/directory";
import { connectTo } from "@inverta/service";
import type { ConsoleSettings } from "./config.ts";

export const sharedServices = ["plog", "cdc", "postprocess", "review", "utilities", "gateway"] as const;
export type SharedService = (typeof sharedServices)[number];

export interface Peer {
  /** As messages call it. */
  readonly name: string;
  readonly address: string;
}

/** Empty for a nucleus that the console has not yet seen active. */
interface NucleusAddresses {
  readonly callAddress: string;
  readonly managementAddress: string;
}

const DIRECTORY_AGE_MS_MAX = 1000;
const DIRECTORY_WAIT_MS_MAX = 2000;

/** Where the other services are. */
export class Peers {
  readonly #settings: ConsoleSettings;
  readonly #clients = new Map<string, unknown>();
  #nuclei: ReadonlyMap<number, NucleusAddresses>;
  #asking: Promise<void> | undefined;

  constructor(settings: ConsoleSettings) {
    this.#settings = settings;
    this.#nuclei = new Map([[1, { callAddress: settings.calls, managementAddress: settings.nucleus }]]);
  }

  service(name: SharedService): Peer {
    return { name, address: this.#settings[name] };
  }

  /** A nucleus that has ended keeps its last addresses, at which it waits to be started. */
  async nuclei(): Promise<ReadonlyMap<number, NucleusAddresses>> {
    this.#asking ??= this.#askDirectory().finally(() => {
      setTimeout(() => {
        this.#asking = undefined;
      }, DIRECTORY_AGE_MS_MAX).unref();
    });
    await this.#asking;
    return this.#nuclei;
  }

  async nucleus(database: number, port: keyof NucleusAddresses): Promise<Peer> {
    const found = (database === 1 ? this.#nuclei : await this.nuclei()).get(database);
    if (!found) throw new ConnectError(`there is no database ${database}`, Code.NotFound);
    const peer = { name: `the nucleus of database ${database}`, address: found[port] };
    if (!peer.address) throw silenceOf(peer);
    return peer;
  }

  /** It has no token of its own, so each call must bring its user's. */
  client<Service extends DescService>(service: Service, { address }: Peer): Client<Service> {
    const key = `${service.typeName} ${address}`;
    if (!this.#clients.has(key)) this.#clients.set(key, connectTo(service, address));
    return this.#clients.get(key) as Client<Service>;
  }

  /** Every nucleus knows all databases, so any that answers will do. */
  async #askDirectory(): Promise<void> {
    const options = { ...asUser(this.#settings.token), timeoutMs: DIRECTORY_WAIT_MS_MAX };
    const known = this.#nuclei;
    const asked = [...known.values()].filter(({ managementAddress }) => managementAddress).slice(0, 3);
    const answer = await Promise.any(
      asked.map(({ managementAddress: address }) =>
        this.client(DirectoryService, { name: "nucleus", address }).listDatabases({}, options),
      ),
    ).catch(() => undefined);
    if (!answer) return;
    const others = answer.locations
      .filter(({ database }) => database !== 1)
      .map((found) => [found.database, found.active ? found : (known.get(found.database) ?? found)] as const);
    this.#nuclei = new Map([[1, known.get(1) as NucleusAddresses], ...others]);
  }
}

export function asUser(token: string, signal?: AbortSignal): CallOptions {
  return { headers: { authorization: `Bearer ${token}` }, signal };
}

export function silenceOf({ name }: Peer): ConnectError {
  return new ConnectError(`${name} is not answering`, Code.Unavailable);
}

/** For `catch`: names the peer, in place of a socket's error. */
export function blame(peer: Peer): (error: unknown) => never {
  return (error) => {
    throw error instanceof ConnectError && error.cause && error.code !== Code.Canceled
      ? silenceOf(peer)
      : error;
  };
}
