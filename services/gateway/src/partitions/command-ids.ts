import { Response, ResponseError } from "@inverta/call";
import { commandIdOf, type Place } from "@inverta/call-server";
import type { ByteString } from "@inverta/encoding";
import type { Share } from "@inverta/service";

/** A sequence in descriptor order. Each call tells the partitions how it began and where it stands. */
export interface Sequence {
  kind: "logical" | "values";
  file: number;
  start: { additions1: string; option2: string; search: string; values: ByteString; isn: number };
  /** What was delivered last. */
  place: Place | undefined;
  descending: boolean;
  turned: boolean;
  slot: number;
}

export type Position = Sequence | { kind: "physical"; file: number; isn: number };

export interface IsnList {
  file: number;
  /** The command that made it. */
  command: string;
  /** Those of an extreme file need more than four bytes. */
  isns: Float64Array;
  ascending: boolean;
  /** A saved list lasts until RC or CL; any other, until its last ISN has been delivered. */
  saved: boolean;
  /** The first ISN not yet delivered. */
  next: number;
}

const KEPT_MAX = 1000;
const OVERHEAD_BYTES = 512;
const SPENT_MAX = 16;
/** Sequences that take turns keep their rows at the nuclei, up to so many. */
const SLOTS = 4;

/** Things of one kind by their ID, charged to the session's share. */
class Kept<Value> {
  readonly #entries = new Map<ByteString, { value: Value; bytes: number }>();
  readonly #share: Share;
  readonly #bytesOf: (value: Value) => number;

  constructor(share: Share, bytesOf: (value: Value) => number) {
    this.#share = share;
    this.#bytesOf = bytesOf;
  }

  get size(): number {
    return this.#entries.size;
  }

  get(id: ByteString): Value | undefined {
    return this.#entries.get(id)?.value;
  }

  set(id: ByteString, value: Value): void {
    const earlier = this.#entries.get(id);
    if (!earlier && this.#entries.size >= KEPT_MAX)
      throw new ResponseError(
        Response.tooManyCommandIds,
        `a session may keep ${KEPT_MAX} command IDs of a kind; release some with RC`,
      );
    const bytes = OVERHEAD_BYTES + this.#bytesOf(value);
    if (!this.#share.take(bytes - (earlier?.bytes ?? 0))) throw noRoomForLists(this.#share);
    this.#entries.set(id, { value, bytes });
  }

  /** Without an ID, all. */
  delete(id: ByteString): void {
    for (const key of id ? [id] : this.#entries.keys()) {
      this.#share.add(-(this.#entries.get(key)?.bytes ?? 0));
      this.#entries.delete(key);
    }
  }
}

/** What a session's command IDs stand for in one virtual database. The nuclei know none of them. */
export class CommandIds {
  readonly share: Share;
  readonly positions: Kept<Position>;
  readonly lists: Kept<IsnList>;
  readonly formats: Kept<string[]>;
  /** The last few sequences and lists that ended without a response 3, which their next read is still owed. */
  readonly #spent = new Set<ByteString>();
  #generated = 0;
  #sequences = 0;

  constructor(share: Share) {
    this.share = share;
    this.positions = new Kept(share, (position) =>
      "start" in position ? position.start.search.length + position.start.values.length : 0,
    );
    this.lists = new Kept(share, ({ isns }) => isns.buffer.byteLength);
    this.formats = new Kept(share, (texts) => texts.join().length);
  }

  get isEmpty(): boolean {
    return this.positions.size + this.lists.size + this.formats.size === 0;
  }

  generate(): ByteString {
    return commandIdOf(++this.#generated);
  }

  nextSlot(): number {
    return this.#sequences++ % SLOTS;
  }

  markSpent(id: ByteString): void {
    if (this.#spent.add(id).size > SPENT_MAX) this.#spent.delete(this.#spent.values().next().value ?? id);
  }

  /** True once. */
  takeSpent(id: ByteString): boolean {
    return this.#spent.delete(id);
  }

  /** A list's ID as an additions field gives it, which is without the blanks or zeros at its end. */
  listIdOf(trimmed: ByteString): ByteString {
    const generated = trimmed.padEnd(4, "\0");
    return this.lists.get(generated) ? generated : trimmed.padEnd(4);
  }

  /** As RC does, with the letters of its options. */
  release(id = "", kinds = "SIF", formatId = ""): void {
    if (kinds.includes("S")) this.positions.delete(id);
    if (kinds.includes("I")) this.lists.delete(id);
    if (kinds.includes("I") && !id) this.#spent.clear();
    else if (kinds.includes("I")) this.#spent.delete(id);
    if (/[FL]/.test(kinds)) this.formats.delete(formatId || id);
  }
}

export function noRoomForLists({ budget }: Share): ResponseError {
  const message = `the gateway's ${budget.bytesMax} bytes for ISN lists and command IDs are in use; narrow the search, or release some with RC`;
  return new ResponseError(Response.tooManyCommandIds, message);
}
