import { type Edition, Response, ResponseError } from "@inverta/call";
import type { Descriptor, IndexEntry, RecordValues } from "@inverta/record";
import { changedIndexEntries } from "@inverta/store";
import type { OpenFile } from "../files/open-file.ts";
import type { IoCounts } from "../pool/file-records.ts";
import { lookUp } from "../search/look-up.ts";
import { termEntriesMax } from "../search/search.ts";

/** The values that one transaction has reserved. */
export type Reservations = Set<string>;

export interface RecordUpdate {
  file: OpenFile;
  /** Undefined for a record that gets its ISN only once it is accepted. */
  isn: number | undefined;
  before: RecordValues | undefined;
  after: RecordValues | undefined;
}

interface UniqueValue {
  descriptor: Descriptor;
  key: string;
  occurrence: number;
  identity: string;
}

const subcodes = { exists: 1, inUse: 2 };

/**
 * Keeps unique descriptors unique. A value that an open transaction added or removed is reserved for it,
 * because a backout would take it away or bring it back.
 */
export class UniqueValues {
  readonly #owners = new Map<string, Reservations>();
  readonly #response: number;

  constructor(edition: Edition) {
    this.#response = edition === "mainframe" ? Response.duplicateValueMainframe : Response.duplicateValue;
  }

  /** Calls `apply`, in the same turn as the last check, unless the update would duplicate a value. */
  async guard<Result>(
    own: Reservations,
    update: RecordUpdate,
    ios: IoCounts,
    apply: () => Result,
  ): Promise<Result> {
    const { added, removed } = uniqueValuesOf(update);
    for (const value of added)
      if ((this.#owners.get(value.identity) ?? own) !== own) this.#refuse(value, "inUse");
    const reserved = added.filter(({ identity }) => !this.#owners.has(identity));
    for (const { identity } of reserved) this.#reserve(own, identity);
    try {
      if (added.length > 0) await Promise.all(added.map((value) => this.#checkAbsent(update, value, ios)));
      // While this looked, another user may have removed the value from its record, and so taken it over.
      for (const value of added) if (this.#owners.get(value.identity) !== own) this.#refuse(value, "inUse");
      const result = apply();
      for (const { identity } of removed) this.#reserve(own, identity);
      return result;
    } catch (error) {
      for (const { identity } of reserved) if (own.delete(identity)) this.#owners.delete(identity);
      throw error;
    }
  }

  release(own: Reservations): void {
    if (own.size === 0) return;
    for (const identity of own) this.#owners.delete(identity);
    own.clear();
  }

  #reserve(own: Reservations, identity: string): void {
    this.#owners.get(identity)?.delete(identity);
    this.#owners.set(identity, own);
    own.add(identity);
  }

  async #checkAbsent({ file, isn }: RecordUpdate, value: UniqueValue, ios: IoCounts): Promise<void> {
    const { descriptor, key, occurrence } = value;
    const section = { descriptor, range: { from: key, to: `${key}\0` }, occurrence };
    const found = await lookUp(file.records, section, termEntriesMax, ios);
    if (!found || found.some((other) => other !== isn)) this.#refuse(value, "exists");
  }

  #refuse({ descriptor: { name } }: UniqueValue, cause: keyof typeof subcodes): never {
    const message =
      cause === "exists"
        ? `another record already has this value of the unique descriptor ${name}`
        : `another user's open transaction has added or removed this value of the unique descriptor ${name}`;
    throw new ResponseError(this.#response, message, { subcode: subcodes[cause], field: name });
  }
}

function uniqueValuesOf({ file, before, after }: RecordUpdate): {
  added: UniqueValue[];
  removed: UniqueValue[];
} {
  const values = { added: [] as UniqueValue[], removed: [] as UniqueValue[] };
  for (const descriptor of file.uniqueDescriptors) {
    const changed = changedIndexEntries(descriptor, before, after);
    if (!changed) continue;
    const valueFrom = (entry: IndexEntry): UniqueValue => {
      const occurrence = descriptor.uniqueIgnoresOccurrence ? 0 : entry.occurrence;
      const identity = `${file.number}:${descriptor.name}:${occurrence}:${entry.key}`;
      return { descriptor, key: entry.key, occurrence, identity };
    };
    for (const entry of changed.added) values.added.push(valueFrom(entry));
    for (const entry of changed.removed) values.removed.push(valueFrom(entry));
  }
  return values;
}
