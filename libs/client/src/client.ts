import { Session } from "./session.ts";
import { Streams } from "./streams.ts";

export interface ClientOptions {
  /** The `host:port` of any nucleus's direct calls, such as the `grpc` endpoint of `inverta status`. */
  address: string;
}

export interface SessionOptions {
  /** Default: the database at the client's address. */
  database?: number | undefined;
}

/** Any number of sessions over one stream for each database. */
export class Client {
  readonly #streams: Streams;
  #sessions = 0;

  constructor({ address }: ClientOptions) {
    this.#streams = new Streams(address);
  }

  /** Costs nothing until its first call. */
  session({ database = 0 }: SessionOptions = {}): Session {
    return new Session(this.#streams, ++this.#sessions, database);
  }

  /** Ends all sessions. Resolves once their open transactions have been backed out. */
  close(): Promise<void> {
    return this.#streams.close();
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }
}

/** Connects at the first call, and again whenever the connection has been lost. */
export function connect(options: ClientOptions): Client {
  return new Client(options);
}
