import type { ByteString } from "@inverta/encoding";
import type { FileLayout, Naming } from "@inverta/record";

/** A store, update or delete of one record. */
export interface Change {
  readonly isn: number;
  /** Empty for a store. */
  readonly before: ByteString;
  /** Empty for a delete. */
  readonly after: ByteString;
  /** Since 1970. */
  readonly timeMicros: number;
  readonly user: string;
}

export interface NumberedChange extends Change {
  /** The place of its first image among all images of the input, from 1. */
  readonly sequence: number;
}

/** Where the changes of one file come from. */
export interface Source {
  readonly database: number;
  readonly file: number;
  /** In the order in which they happened. It is read once. */
  readonly changes: AsyncIterable<readonly Change[]>;
  /** By FDT version. Once `changes` has ended, it has the current one and that of every image. */
  readonly layouts: ReadonlyMap<number, FileLayout>;
  /** Likewise. A version without a DDM may be missing. */
  readonly namings?: ReadonlyMap<number, Naming>;
}
