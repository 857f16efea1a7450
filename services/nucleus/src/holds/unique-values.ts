import { type Edition, Response, ResponseError } from "@inverta/call";
import type { Descriptor, IndexEntry, RecordValues } from "@inverta/record";
import { changedIndexEntries } from "@inverta/store";
import type { OpenFile } from "../files/open-file.ts";
import type { IoCounts } from "../measures/call-measures.ts";
import { onlyKey } from "../pool/section.ts";
import { lookUp } from "../search/look-up.ts";
import { termEntriesMax } from "../search/search.ts";
import type { Step } from "../sessions/transaction.ts";

/** The values that one transaction has reserved. */
export type Reservations = Set<string>;

export interface RecordUpdate {
  file: OpenFile;
  /** Undefined for a record that gets its ISN only once it is accepted. */
  isn: number | undefined;
  before: RecordValues | undefined;
  after: RecordValues | undefined;
  /** With savepoints, whether another record has the value is asked only at the next one. */
  delayed?: boolean | undefined;
}

interface UniqueValue {
  file: OpenFile;
  isn: number | undefined;
  descriptor: Descriptor;
  key: string;
  occurrence: number;
  identity: string;
}

/** There are several owners if one removes the value from a record while another is about to add it. */
interface Reservation {
  owners: number;
  /** How many have ever joined, by which a check notices one that came and went. */
  joins: number;
}

const subcodes = { exists: 1, inUse: 2 };
const checksAtOnce = 100;

/**
 * Keeps unique descriptors unique. A value that an open transaction added or removed is reserved for it,
 * because a backout would take it away or bring it back.
 */
export class UniqueValues {
  readonly #reservations = new Map<string, Reservation>();
  readonly #response: number;
  readonly #chainOf: (file: OpenFile) => OpenFile[];

  constructor(edition: Edition, chainOf: (file: OpenFile) => OpenFile[]) {
    this.#chainOf = chainOf;
    this.#response = edition === "mainframe" ? Response.duplicateValueMainframe : Response.duplicateValue;
  }

  /** Calls `apply`, in the same turn as the last check, unless the update would duplicate a value. It returns the ISN. */
  async guard(own: Reservations, update: RecordUpdate, ios: IoCounts, apply: () => number): Promise<void> {
    const { added, removed } = uniqueValuesOf(update);
    for (const value of added) this.#refuseIfOthers(own, value);
    const reserved = added.filter(({ identity }) => this.#reserve(own, identity));
    try {
      if (added.length > 0 && !update.delayed) (await this.#lookUp(added, ios))();
      const isn = apply();
      for (const { file, descriptor, key } of added) file.records.valueIndex(descriptor)?.add(isn, key);
      for (const { identity } of removed) this.#reserve(own, identity);
    } catch (error) {
      for (const { identity } of reserved) this.#free(own, identity);
      throw error;
    }
  }

  /** Checks the values that these steps added and that their records still have. */
  async checkDelayed(own: Reservations, steps: readonly Step[], ios: IoCounts): Promise<void> {
    const added: UniqueValue[] = [];
    for (const [first, ...later] of Map.groupBy(
      steps,
      ({ file, change }) => `${file.number}:${change.isn}`,
    ).values()) {
      if (!first || first.file.uniqueDescriptors.length === 0) continue;
      const { file, change } = later.at(-1) ?? first;
      const [before, after] = [first.before, change.image].map((image) =>
        image ? file.layout.decompress(image) : undefined,
      );
      added.push(...uniqueValuesOf({ file, isn: change.isn, before, after }).added);
    }
    for (let start = 0; start < added.length; start += checksAtOnce) {
      const values = added.slice(start, start + checksAtOnce);
      for (const value of values) this.#refuseIfOthers(own, value);
      (await this.#lookUp(values, ios))();
    }
  }

  /** For steps that were checked before a restart. */
  reserveAll(own: Reservations, steps: readonly Step[]): void {
    for (const { file, before: image, change } of steps) {
      if (file.uniqueDescriptors.length === 0) continue;
      const [before, after] = [image, change.image].map((each) =>
        each ? file.layout.decompress(each) : undefined,
      );
      const { added, removed } = uniqueValuesOf({ file, isn: change.isn, before, after });
      for (const { identity } of [...added, ...removed]) this.#reserve(own, identity);
    }
  }

  release(own: Reservations): void {
    for (const identity of own) this.#free(own, identity);
  }

  /**
   * Throws if another record has one of these reserved values. The function returned throws if another user
   * has meanwhile removed one from its record, which a backout would reverse.
   */
  async #lookUp(values: UniqueValue[], ios: IoCounts): Promise<() => void> {
    const joinsOf = ({ identity }: UniqueValue): number | undefined =>
      this.#reservations.get(identity)?.joins;
    const joins = values.map(joinsOf);
    await Promise.all(
      values.map(async (value) => {
        const { file, isn, descriptor, key, occurrence } = value;
        for (const { records } of file.parameters.expandedAnchor ? this.#chainOf(file) : [file]) {
          const found = await lookUp(
            records,
            { descriptor, range: onlyKey(key), occurrence },
            termEntriesMax,
            ios,
          );
          if (!found || found.some((other) => other !== isn)) this.#refuse(value, "exists");
        }
      }),
    );
    return () => {
      for (const [index, value] of values.entries())
        if (joinsOf(value) !== joins[index]) this.#refuse(value, "inUse");
    };
  }

  /** Returns false if it had the value already. */
  #reserve(own: Reservations, identity: string): boolean {
    if (own.has(identity)) return false;
    own.add(identity);
    const { owners = 0, joins = 0 } = this.#reservations.get(identity) ?? {};
    this.#reservations.set(identity, { owners: owners + 1, joins: joins + 1 });
    return true;
  }

  #free(own: Reservations, identity: string): void {
    const reservation = this.#reservations.get(identity);
    if (own.delete(identity) && reservation && --reservation.owners === 0)
      this.#reservations.delete(identity);
  }

  #refuseIfOthers(own: Reservations, value: UniqueValue): void {
    const owners = this.#reservations.get(value.identity)?.owners ?? 0;
    if (owners > Number(own.has(value.identity))) this.#refuse(value, "inUse");
  }

  #refuse({ descriptor: { name } }: UniqueValue, cause: keyof typeof subcodes): never {
    const message =
      cause === "exists"
        ? `another record already has this value of the unique descriptor ${name}`
        : `another user's open transaction has added or removed this value of the unique descriptor ${name}`;
    throw new ResponseError(this.#response, message, { subcode: subcodes[cause], field: name });
  }
}

function uniqueValuesOf({ file, isn, before, after }: RecordUpdate): {
  added: UniqueValue[];
  removed: UniqueValue[];
} {
  const values = { added: [] as UniqueValue[], removed: [] as UniqueValue[] };
  for (const descriptor of file.uniqueDescriptors) {
    const changed = changedIndexEntries(descriptor, before, after);
    if (!changed) continue;
    const valueFrom = (entry: IndexEntry): UniqueValue => {
      const occurrence = descriptor.uniqueIgnoresOccurrence ? 0 : entry.occurrence;
      const identity = `${file.parameters.expandedAnchor || file.number}:${descriptor.name}:${occurrence}:${entry.key}`;
      return { file, isn, descriptor, key: entry.key, occurrence, identity };
    };
    for (const entry of changed.added) values.added.push(valueFrom(entry));
    for (const entry of changed.removed) values.removed.push(valueFrom(entry));
  }
  return values;
}
