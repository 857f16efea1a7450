/// <reference lib="esnext.disposable" preserve="true" />
import type { Call, Reply } from "./call.ts";
import type { Credentials } from "./credentials.ts";
import type { AnyRecord } from "./criteria.ts";
import type { Names } from "./names.ts";
import type { FileOptions, RecordFile } from "./record-file.ts";

export interface ClientOptions extends Credentials {
  /**
   * The `host:port` of any nucleus's direct calls, such as the `grpc` endpoint of `inverta status`. Add those of
   * its standbys after commas.
   */
  address?: string | undefined;
  /** Without an address, the folder of a local platform. Default: INVERTA_HOME, or else ~/.inverta. */
  home?: string | undefined;
  /** How long the record API waits for a database that it has lost. Default 60,000. */
  reconnectMs?: number | undefined;
  /**
   * Sends every call through a gateway, where a commit covers all databases that the session has changed, and
   * translation rules and client profiles apply. Virtual databases are reached that way in any case.
   * A session that names no database then has database 1.
   */
  gateway?: boolean | undefined;
  /** For all sessions, over the defaults. */
  names?: Names | undefined;
}

export interface SessionOptions {
  /** Default: the database at the client's address, which for a local platform is 1. */
  database?: number | undefined;
  /**
   * The ETID: up to eight ASCII characters that no other session uses. With one, `transaction` finds out
   * whether a commit whose reply was lost took place.
   */
  userId?: string | undefined;
  /** Over those of the client. */
  names?: Names | undefined;
}

/** Any number of sessions over one stream for each database. Keep one for the whole program. */
export interface Client extends AsyncDisposable {
  /** Costs nothing until its first call. */
  session(options?: SessionOptions): Session;
  /** Ends all sessions. Resolves once their open transactions have been backed out. */
  close(): Promise<void>;
}

/** One Adabas user, with one transaction at a time. Give each concurrent task a session of its own. */
export interface Session extends AsyncDisposable {
  /** A file of the session's database. `inverta types` generates the type parameter. */
  file<Fields extends object = AnyRecord>(file: number, options?: FileOptions): RecordFile<Fields>;

  /**
   * Commits (ET) when `work` returns, and backs out (BT) when it throws. Updates and holds of the record API
   * must happen inside it. `work` is never run twice.
   */
  transaction<Result>(work: () => Promise<Result>): Promise<Result>;

  /**
   * Runs a direct call. It is never repeated. Like an Adabas link routine, this answers 148 if the database
   * cannot be reached, 149 if the connection breaks during the call, and 9 once if the session's OP, holds or
   * command IDs were lost with a connection, and 200 if the token is refused. It rejects only for a call that is not well formed.
   */
  call(call: Call): Promise<Reply>;

  /** Changes the names given, from the next call that is sent. It makes no call of its own. */
  setNames(names: Names): void;

  /** Backs out what is open and ends the session. Its user ID is free when this resolves. */
  close(): Promise<void>;

  /** The same without waiting, even for a call in progress. */
  abandon(): void;
}
