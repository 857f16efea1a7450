import { Response, ResponseError } from "@inverta/call";
import type { ElementaryField, PeriodicGroup } from "../fields.ts";
import { imageBytesMax } from "../limits.ts";
import {
  absentValue,
  compactValues,
  emptySlot,
  type FieldValue,
  multipleValues,
  occurrencesOf,
  type RecordValues,
  type Slot,
  singleValue,
  trimOccurrences,
} from "../record-values.ts";

/** Each item that a gap adds takes a byte of the image or more, unless it vanishes again. */
const addedItemsMax = imageBytesMax;

interface ListDraft {
  readonly field: ElementaryField;
  readonly holder: Slot[];
  readonly values: FieldValue[];
}

/** A record being changed. It copies only what it changes, and shares the rest with the original. */
export class RecordDraft {
  readonly #slots: Slot[];
  readonly #groups = new Map<PeriodicGroup, RecordValues[]>();
  readonly #ownOccurrences = new Set<RecordValues>();
  readonly #lists = new Map<readonly FieldValue[], ListDraft>();
  #addedItems = 0;

  constructor(record: RecordValues) {
    this.#slots = [...record];
  }

  /**
   * `occurrence` and `position` count from 1, and are 0 where they do not apply. With `replacesList`, the
   * first write to an MU field drops its old values.
   */
  set(
    field: ElementaryField,
    occurrence: number,
    position: number,
    value: FieldValue,
    replacesList: boolean,
  ): void {
    const holder = this.#holder(field.periodicGroup, occurrence);
    if (!field.multiple) {
      holder[field.slot] = value;
      return;
    }
    const values = this.#list(field, holder, replacesList);
    this.#countAdded(position - values.length);
    while (values.length < position - 1) values.push(absentValue(field));
    values[position - 1] = value;
  }

  get(field: ElementaryField, occurrence: number, position: number): FieldValue {
    const holder = field.periodicGroup
      ? occurrencesOf(this.#slots, field.periodicGroup)[occurrence - 1]
      : this.#slots;
    return field.multiple
      ? (multipleValues(holder, field)[position - 1] ?? absentValue(field))
      : singleValue(holder, field);
  }

  /** Compacts last, so that every index of a call means the position before the call. */
  finish(): RecordValues {
    for (const { field, holder, values } of this.#lists.values())
      holder[field.slot] = compactValues(field, values);
    for (const [group, occurrences] of this.#groups)
      this.#slots[group.slot] = trimOccurrences(group, occurrences);
    return this.#slots;
  }

  #holder(group: PeriodicGroup | undefined, occurrence: number): Slot[] {
    if (!group) return this.#slots;
    let occurrences = this.#groups.get(group);
    if (!occurrences) {
      occurrences = [...occurrencesOf(this.#slots, group)];
      this.#groups.set(group, occurrences);
      this.#slots[group.slot] = occurrences;
    }
    const existing = occurrences[occurrence - 1];
    if (existing && this.#ownOccurrences.has(existing)) return existing as Slot[];
    const shared = existing ?? group.slots.map(emptySlot);
    this.#countAdded(occurrence - occurrences.length);
    while (occurrences.length < occurrence) occurrences.push(shared);
    const own = [...shared];
    occurrences[occurrence - 1] = own;
    this.#ownOccurrences.add(own);
    return own;
  }

  #list(field: ElementaryField, holder: Slot[], replacesList: boolean): FieldValue[] {
    const current = multipleValues(holder, field);
    const draft = this.#lists.get(current);
    if (draft) return draft.values;
    const values = replacesList ? [] : [...current];
    holder[field.slot] = values;
    this.#lists.set(values, { field, holder, values });
    return values;
  }

  #countAdded(items: number): void {
    this.#addedItems += Math.max(items, 0);
    if (this.#addedItems > addedItemsMax) {
      throw new ResponseError(
        Response.recordTooLong,
        `one update adds at most ${addedItemsMax} values and occurrences`,
      );
    }
  }
}
