import type { ResponseError } from "@inverta/call";
import type { ByteString, DataEncoding } from "@inverta/encoding";

/** The n-th format, record and multifetch buffer. */
export interface BufferSet {
  format: string;
  record: ByteString;
  recordSize: number;
  multifetchSize: number;
}

/**
 * A direct call, whatever it arrived as. Blank options and blank or zero IDs are empty strings. Text is in
 * Latin-1 and ISNs are little-endian; only record and value buffers, and all those of MC, are as the caller sent them.
 */
export interface Call {
  command: string;
  database: number;
  file: number;
  commandId: ByteString;
  isn: number;
  isnLowerLimit: number;
  isnQuantity: number;
  option1: string;
  option2: string;
  option3: string;
  /** Without trailing blanks. */
  additions1: ByteString;
  /** The first two bytes of additions 1 as a binary number, which is how S5 names the coupled file. */
  coupledFile: number;
  additions3: ByteString;
  additions4: ByteString;
  additions5: ByteString;
  /** Its first four bytes; empty if they are zeros. */
  userArea: ByteString;
  /** At least one. */
  bufferSets: [BufferSet, ...BufferSet[]];
  search: string;
  values: ByteString;
  isns: ByteString;
  isnBufferSize: number;
  traceparent: string;
  /** The caller's architecture, which OP can override for record and value buffers. The same object for like callers. */
  encoding: DataEncoding;
  /** Only from a gateway. */
  routing: Routing | undefined;
}

/** What a gateway adds to a call for one partition. direct_call.proto explains each. */
export interface Routing {
  step?: SequenceStep | undefined;
  listsIsns?: boolean;
  wantsKeys?: boolean;
  bounds?: { field: string; above: ByteString | undefined; upTo: ByteString | undefined } | undefined;
  isnMax?: number;
  prepare?: Prepare | undefined;
  completes?: string;
  holdWaitMs?: number;
}

export interface Prepare {
  readonly id: string;
  readonly coordinator: string;
  readonly databases: number[];
}

export interface SequenceStep {
  after: Place | undefined;
  descending: boolean;
  turned: boolean;
  onlyIsn: number;
  slot: number;
}

/** In an inverted list. For L9, `isn` is the occurrence. */
export interface Place {
  key: ByteString;
  isn: number;
}

export interface ReadEntry {
  key: ByteString;
  compressedLength: number;
  lowestIsn: number;
}

/** How and when a message with calls arrived. */
export interface Arrival {
  method: "Call" | "CallStream";
  /** A reading of `performance.now()`. */
  timeMs: number;
  /** Since the client sent it; 0 if it did not say when. */
  routeMicros: number;
  /** From the RPC's metadata, for calls without their own. */
  traceparent: string;
}

/** What a command gives back. Whatever it leaves out stays as the caller sent it. */
export interface Result {
  /** An integer, in little-endian bytes. */
  commandId?: ByteString;
  isn?: number;
  isnLowerLimit?: number;
  isnQuantity?: number;
  additions1?: ByteString;
  compressedLength?: number;
  /** One for each buffer set. */
  records?: ByteString[];
  multifetch?: ByteString[];
  isns?: Uint32Array;
  /** MC only: the ISN buffer, already in the caller's byte order. */
  isnBuffer?: ByteString;
  /** For a gateway: one for each record or value delivered. */
  entries?: ReadEntry[];
  /** For a gateway: the sort keys of each ISN in turn. */
  keys?: ByteString[];
  /** For a gateway: the descriptor that L9 reads. */
  descriptor?: string;
}

export interface Outcome {
  result: Result;
  /** Any response but 0. */
  failure: ResponseError | undefined;
  durationMicros: number;
}
