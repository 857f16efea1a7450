import type { AnyRecord, Criteria, Range, Searchable } from "./criteria.ts";

export interface FileOptions {
  /** `short` gives the FDT's names and values as stored, even if the file has a DDM. */
  names?: "long" | "short" | undefined;
}

type FieldName<Fields> = Exclude<keyof Fields & string, "~derived">;
type SearchName<Fields> = keyof Searchable<Fields> & string;

/** A record as it is read: its ISN, and all its fields or the chosen ones. */
export type StoredRecord<Fields, Name extends keyof Fields = FieldName<Fields>> = {
  ISN: number;
} & Pick<Fields, Name>;

type Optional<Value> = Value extends readonly (infer Element)[]
  ? readonly Optional<Element>[]
  : Value extends Uint8Array
    ? Value
    : { readonly [Name in keyof Value]?: Optional<Value[Name]> };

/** Some fields of a record. An `ISN` key and system fields are ignored, so what was read can be written. */
export type RecordInput<Fields> = string extends keyof Fields
  ? object
  : Optional<Pick<Fields, FieldName<Fields>>> & { readonly ISN?: number };

export interface WaitOptions {
  /** With `false`, a record that another user holds is an error, not a wait. */
  wait?: boolean | undefined;
}

export interface ReadOptions<Name> extends WaitOptions {
  /** Fields and groups at level 1. Default: all. */
  fields?: readonly Name[] | undefined;
  /** Holds each record until the transaction ends. `true` is exclusive. */
  hold?: boolean | "shared" | undefined;
}

export interface SequenceOptions {
  /** Ends the sequence after so many items. */
  limit?: number | undefined;
  /** Items fetched by one call, up to 10,000. Default 100, or with holds 1. */
  batchSize?: number | undefined;
}

export interface OrderOptions extends SequenceOptions {
  descending?: boolean | undefined;
}

/** Fetched in batches as it is iterated, anew each time. Leaving the loop early frees it in the nucleus. */
export interface Sequence<Item> extends AsyncIterable<Item> {
  toArray(): Promise<Item[]>;
}

export interface ValueCount<Value> {
  value: Value;
  /** Of records. */
  count: number;
  /** For a descriptor in a periodic group, whose occurrences are counted apart. */
  occurrence?: number;
}

/** Which value of an LB field. Both numbers count from 1. */
export interface LargeValueOptions extends WaitOptions {
  /** For a field in a periodic group. */
  occurrence?: number | undefined;
  /** For an MU field. */
  index?: number | undefined;
}

/** Bytes, or parts of them, as a readable stream gives. */
export type ByteSource = Uint8Array | Iterable<Uint8Array> | AsyncIterable<Uint8Array>;

/** The records of one file, for one session. Every failure is an InvertaError. */
export interface RecordFile<Fields = AnyRecord> {
  /** L1 or L4. Undefined if there is no such record. */
  read<Name extends FieldName<Fields> = FieldName<Fields>>(
    isn: number,
    options?: ReadOptions<Name>,
  ): Promise<StoredRecord<Fields, Name> | undefined>;

  /** All records in physical order, which is that of their ISNs, or those from an ISN on. */
  readAll<Name extends FieldName<Fields> = FieldName<Fields>>(
    options?: ReadOptions<Name> & SequenceOptions & { fromIsn?: number | undefined },
  ): Sequence<StoredRecord<Fields, Name>>;

  /** L3 or L6: in a descriptor's order. A record comes once for each of its values. */
  readBy<Descriptor extends SearchName<Fields>, Name extends FieldName<Fields> = FieldName<Fields>>(
    descriptor: Descriptor,
    options?: ReadOptions<Name> & OrderOptions & Range<Searchable<Fields>[Descriptor]>,
  ): Sequence<StoredRecord<Fields, Name>>;

  /** S1 in ISN order, or S2 in the order of up to three descriptors. */
  find<Name extends FieldName<Fields> = FieldName<Fields>>(
    criteria: Criteria<Fields>,
    options?: ReadOptions<Name> &
      OrderOptions & { orderBy?: SearchName<Fields> | readonly SearchName<Fields>[] | undefined },
  ): Sequence<StoredRecord<Fields, Name>>;

  /** S1 or S4: the match with the lowest ISN, in one call. */
  findOne<Name extends FieldName<Fields> = FieldName<Fields>>(
    criteria: Criteria<Fields>,
    options?: ReadOptions<Name>,
  ): Promise<StoredRecord<Fields, Name> | undefined>;

  count(criteria: Criteria<Fields>): Promise<number>;

  /** L9: a descriptor's values in order. */
  histogram<Descriptor extends SearchName<Fields>>(
    descriptor: Descriptor,
    options?: OrderOptions & Range<Searchable<Fields>[Descriptor]>,
  ): Sequence<ValueCount<NonNullable<Searchable<Fields>[Descriptor]>>>;

  /** N1, or with an ISN N2. Fields left out are empty or null. Returns the ISN. */
  store(record: RecordInput<Fields>, options?: { isn?: number | undefined }): Promise<number>;

  /** A1. Fields left out stay as they are; an array replaces all values or occurrences. */
  update(isn: number, changes: RecordInput<Fields>, options?: WaitOptions): Promise<void>;

  /** E1. */
  delete(isn: number, options?: WaitOptions): Promise<void>;

  /** An LB value of any length, in parts: Latin-1 for format A, UTF-8 for W, and with NV as stored. */
  readLarge(
    isn: number,
    field: string,
    options?: LargeValueOptions & Pick<ReadOptions<never>, "hold">,
  ): Sequence<Uint8Array>;

  /** Replaces an LB value, in segments. Returns the number of bytes written. */
  writeLarge(isn: number, field: string, source: ByteSource, options?: LargeValueOptions): Promise<number>;
}
