// The keys of a JSON line that mean one field, whatever else the line holds.
import type { Group, PeriodicGroup } from "../fields.ts";
import type { FileLayout } from "../file-layout.ts";
import { placeOf } from "../flat/flat-record.ts";
import { occurrenceTrimmer } from "../flat/trim.ts";
import { isnKey, mayStandIn } from "./from-json.ts";
import { type JsonNames, KeyReader } from "./key-reader.ts";
import { type ValueForm, valueFormOf } from "./plain-values.ts";

/** In which record or occurrence a field was last given, by a number that no other has. */
interface Sighting {
  within: number;
}

/** The ISN has no members and no value. */
export interface PlainKey {
  /** In UTF-8, with its quotes. */
  readonly bytes: Uint8Array;
  /** From the start of its holder. */
  readonly place: number;
  readonly value: ValueForm | undefined;
  readonly members: PlainKeys | undefined;
  readonly periodic: { readonly slotCount: number; trim(place: number, count: number): void } | undefined;
  /** Shared by the keys of one field. */
  readonly given: Sighting;
  /** What followed it last time, which mostly does again. */
  next: PlainKey | undefined;
}

/** Those of one group, or of the record. They are learned as they are met. */
export class PlainKeys {
  first: PlainKey | undefined;
  readonly #layout: FileLayout;
  readonly #names: JsonNames;
  readonly #owner: Group | PeriodicGroup | undefined;
  readonly #sightings: Map<string, Sighting>;
  readonly #known = new Map<string, PlainKey>();

  constructor(
    layout: FileLayout,
    names: JsonNames,
    owner?: Group | PeriodicGroup,
    sightings = new Map<string, Sighting>(),
  ) {
    this.#layout = layout;
    this.#names = names;
    this.#owner = owner;
    this.#sightings = sightings;
  }

  find(key: string): PlainKey | undefined {
    const found = this.#known.get(key) ?? this.#learn(key);
    if (found) this.#known.set(key, found);
    return found;
  }

  #learn(key: string): PlainKey | undefined {
    const [layout, names] = [this.#layout, this.#names];
    const isIsn = key === isnKey && !this.#owner;
    const name = isIsn ? undefined : new KeyReader(layout, names, undefined).certain(key);
    const field = name && layout.field(name.shortName);
    if (!isIsn && !(field && mayStandIn(field, this.#owner))) return undefined;
    const given = this.#sightings.get(field?.name ?? isnKey) ?? { within: 0 };
    this.#sightings.set(field?.name ?? isnKey, given);
    return {
      bytes: Buffer.from(JSON.stringify(key)),
      place: field && field.kind !== "group" ? placeOf(field) : 0,
      value: name && field?.kind === "field" ? valueFormOf(field, name.meaning) : undefined,
      members:
        field && field.kind !== "field" ? new PlainKeys(layout, names, field, this.#sightings) : undefined,
      periodic:
        field?.kind === "periodic"
          ? { slotCount: field.storedSlots.length, trim: occurrenceTrimmer(field) }
          : undefined,
      given,
      next: undefined,
    };
  }
}
