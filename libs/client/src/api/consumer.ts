/// <reference lib="esnext.disposable" preserve="true" />
import type { Credentials } from "./credentials.ts";
import type { AnyRecord } from "./criteria.ts";

export interface ConsumerOptions extends Credentials {
  subscription: string;
  /** Its place is kept under this name: 1 to 64 ASCII letters, digits, hyphens and underscores. */
  name: string;
  /** Where a name starts that has no place yet. Default: the subscription's start. */
  from?: "start" | "now" | undefined;
  /**
   * Messages that were removed before they were read are an `events-lost` error. With `true` they are a notice
   * of that name, and the next whole transaction follows.
   */
  acceptLoss?: boolean | undefined;
  /** A transaction is held in memory. One whose messages have more bytes than this is an error. Default 256 MiB. */
  transactionBytesMax?: number | undefined;
  /** The token is its password, unless the URL has credentials of its own. Default: the local platform's. */
  natsUrl?: string | undefined;
  /** The cdc service, for large values and for events too large for NATS. Default: the local platform's. */
  cdc?: { address: string; token?: string | undefined } | undefined;
  /** The folder of the local platform. Default: INVERTA_HOME, or else ~/.inverta. */
  home?: string | undefined;
  /** How long it waits for NATS or cdc once it has lost them. Default 60,000. */
  reconnectMs?: number | undefined;
}

/** Stands for an LB value of over 16,381 bytes, or in an MU field or a periodic group of over 253. */
export interface LargeValue {
  largeObject: { id: string; chunks: number; bytes: number };
}

type InEvent<Value> = Value extends Uint8Array
  ? string | LargeValue
  : Value extends object
    ? { [Key in keyof Value]: InEvent<Value[Key]> }
    : Value;

type Image<Fields> = { ISN: number } & InEvent<Omit<Fields, "~derived">>;

type Operation<Fields> =
  /** A store, and a record of an initial state. */
  | { op: "c" | "r"; before: null; after: Image<Fields> }
  | { op: "u"; before: Image<Fields>; after: Image<Fields> }
  | { op: "d"; before: Image<Fields>; after: null }
  /** All of the file's records are gone. */
  | { op: "t"; before: null; after: null };

interface Envelope<File> {
  file: File;
  isn: number;
  source: {
    db: number;
    history: string;
    position: string;
    index: number;
    fdtVersion: number;
    commitTime: string;
    user: string | null;
    session: string;
    /** For a partitioned file: the database whose log has the position, and the partition's ID. */
    realDb?: number;
    partition?: number;
  };
  transaction: { id: string; place: number; count: number };
  traceparent: string | null;
  cause?: "refresh" | "file-delete" | "replace" | "filter";
}

/** Each file's number with the type that `inverta types` generates for it. */
export type AnyFiles = Record<number, AnyRecord>;

/** Testing `file` and `op` narrows it. */
export type Change<Files = AnyFiles> = {
  [File in keyof Files & number]: Envelope<File> & Operation<Files[File]>;
}[keyof Files & number];

export type Notice =
  | { notice: "events-lost"; messages: number }
  | ({ db: number; history: string; position: string; time: string; realDb?: number; partition?: number } & (
      | { notice: "defined" | "fields-added"; file: number; fdtVersion: number; fdt: string; ddm?: string }
      | { notice: "redefined"; file: number; fdtVersion: number; fdt: string; ddm?: string; cause: string }
      | { notice: "loaded"; file: number; fdtVersion: number; records: number }
      /** The data is in base 64. */
      | { notice: "user-data"; file: number; data: string; user?: string }
      | { notice: "initial-state-started"; file: number; fromIsn: number; toIsn: number; cause: string }
      /** With a cause, it was cut short. */
      | {
          notice: "initial-state-ended";
          file: number;
          fromIsn: number;
          toIsn: number;
          records: number;
          cause?: string;
        }
      /** In place of a `t`: the records from `fromIsn` to `toIsn` are gone. */
      | { notice: "partition-emptied"; file: number; fromIsn: number; toIsn: number; cause: string }
      | { notice: "subscription-changed"; files: number[] }
      | { notice: "replay"; cause: string }
    ));

/** A committed transaction, a chunk of an initial state, or a notice, which has no changes. */
export interface Transaction<Files = AnyFiles> {
  readonly changes: Change<Files>[];
  readonly notice: Notice | undefined;
  /** Once this resolves, neither it nor an earlier one comes again under the consumer's name. */
  acknowledge(): Promise<void>;
  /** Runs `work` with the consumer's OpenTelemetry span active, so that what it does joins the commit's trace. */
  traced<Result>(work: () => Result): Result;
}

/**
 * Yields transactions in commit order, which for a partitioned file holds within each real database, and waits for
 * more. Asking for the next one acknowledges the last; leaving the loop does not. Every failure is an InvertaError.
 */
export interface Consumer<Files = AnyFiles> extends AsyncIterable<Transaction<Files>>, AsyncDisposable {
  /** The value in parts: text as UTF-8, and a field with NV as it is stored. */
  readLarge(file: number, field: string, value: LargeValue): AsyncIterable<Uint8Array>;
  /** Ends the loop, and acknowledges nothing. */
  close(): Promise<void>;
}
