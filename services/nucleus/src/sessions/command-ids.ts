import { Response, ResponseError } from "@inverta/call";
import { commandIdOf } from "@inverta/call-server";
import type { ByteString } from "@inverta/encoding";
import type { Share } from "@inverta/service";
import type { Claim } from "../holds/hold-queue.ts";
import type { Meters } from "../measures/meters.ts";
import { ListCursor } from "../pool/list-cursor.ts";
import { ValueCursor } from "../pool/value-cursor.ts";
import { FormatPool, noRoomToKeep } from "./format-pool.ts";

/** A read sequence in progress. */
export type ReadPosition = { file: number } & (
  | { kind: "physical" | "logical"; cursor: ListCursor }
  | { kind: "values"; cursor: ValueCursor }
);

export interface IsnList {
  file: number;
  /** The command that made it. */
  command: string;
  readonly isns: Uint32Array;
  /** Whether they are in ISN order. */
  ascending: boolean;
  /** A saved list lasts until RC or CL; any other, until its last ISN has been delivered. */
  saved: boolean;
  /** The first ISN not yet delivered. */
  next: number;
}

/** The ISNs in all lists of one session. */
const listedIsnsMax = 50_000_000;
/** What a read position or a list takes besides its contents. */
const overheadBytes = 1024;
const spentMax = 16;

/** A command ID keys three separate things: a read position, an ISN list and a format. */
export class CommandIds {
  readonly formats: FormatPool;
  readonly #positions = new Map<ByteString, { position: ReadPosition; bytes: number }>();
  readonly #lists = new Map<ByteString, IsnList>();
  /** Shared holds that last until their sequence reads on or ends. */
  readonly #sequenceHolds = new Map<ByteString, Claim[]>();
  readonly #limit: () => number;
  readonly #meters: Meters;
  readonly #share: Share;
  readonly #giveBack: (claim: Claim) => void;
  #generated = 0;
  /** The last few sequences and lists that ended without a response 3, which their next read is still owed. */
  readonly #spent = new Set<ByteString>();

  constructor(limit: () => number, meters: Meters, share: Share, giveBack: (claim: Claim) => void) {
    this.formats = new FormatPool(limit(), share);
    this.#share = share;
    this.#limit = limit;
    this.#meters = meters;
    this.#giveBack = giveBack;
  }

  get count(): number {
    return this.#positions.size + this.#lists.size;
  }

  /** Whether something that only saves time may be kept. */
  get hasRoomToSpare(): boolean {
    return this.count < this.#limit() / 2 && this.#share.fits(overheadBytes);
  }

  get isEmpty(): boolean {
    return this.count + this.formats.size === 0;
  }

  /** The next number, as four little-endian bytes. */
  generate(): ByteString {
    return commandIdOf(++this.#generated);
  }

  position(id: ByteString): ReadPosition | undefined {
    return this.#positions.get(id)?.position;
  }

  list(id: ByteString): IsnList | undefined {
    return this.#lists.get(id);
  }

  markSpent(id: ByteString): void {
    if (this.#spent.add(id).size > spentMax) this.#spent.delete(this.#spent.values().next().value ?? id);
  }

  /** True once. */
  takeSpent(id: ByteString): boolean {
    return this.#spent.delete(id);
  }

  /** A list's ID as an additions field gives it, which is without the blanks or zeros at its end. */
  listIdOf(trimmed: ByteString): ByteString {
    const generated = trimmed.padEnd(4, "\0");
    return this.#lists.has(generated) ? generated : trimmed.padEnd(4);
  }

  /** Call it before the command does anything that it could not take back. */
  checkRoom(id: ByteString): void {
    if (this.#positions.has(id) || this.#lists.has(id)) return;
    if (!this.#share.fits(overheadBytes)) throw noRoomToKeep(this.#share);
    if (this.count < this.#limit()) return;
    const message = `a session may keep ${this.#limit()} read sequences and ISN lists; release some with RC`;
    throw new ResponseError(Response.tooManyCommandIds, message);
  }

  keepPosition(id: ByteString, given: ReadPosition): void {
    this.takeSpent(id);
    this.#dropPosition(id);
    // Rows read ahead take about twice their size. They only save time, so they leave half the memory to lists.
    const { budget } = this.#share;
    const aheadBytes = 2 * given.cursor.readAheadBytes;
    const keepsRows = budget.bytes + aheadBytes <= budget.bytesMax / 2;
    const position = keepsRows ? given : withoutRows(given);
    const bytes = overheadBytes + (keepsRows ? aheadBytes : 0);
    this.#share.add(bytes);
    this.#positions.set(id, { position, bytes });
    this.#meters.positions.add(position);
    this.#meters.readSequences.add(1);
  }

  keepList(id: ByteString, list: IsnList): void {
    let total = list.isns.length;
    for (const [other, { isns }] of this.#lists) if (other !== id) total += isns.length;
    if (total > listedIsnsMax) {
      const message = `a session's lists may hold ${listedIsnsMax} ISNs together; release some with RC`;
      throw new ResponseError(Response.tooManyCommandIds, message);
    }
    const replaced = this.#lists.get(id);
    if (!this.#share.fits(bytesOf(list) - (replaced ? bytesOf(replaced) : 0)))
      throw noRoomToKeep(this.#share);
    this.#dropList(id);
    this.takeSpent(id);
    // A small part of a large array would keep all of it.
    const isPart = list.isns.buffer.byteLength > 1.25 * list.isns.byteLength;
    this.#lists.set(id, isPart ? { ...list, isns: list.isns.slice() } : list);
    this.#share.add(bytesOf(list));
    this.#meters.isnLists.add(1, list.isns.byteLength);
  }

  keepSequenceHold(id: ByteString, claim: Claim): void {
    this.#sequenceHolds.set(id, [...(this.#sequenceHolds.get(id) ?? []), claim]);
  }

  releaseSequenceHolds(id: ByteString): void {
    for (const claim of this.#sequenceHolds.get(id) ?? []) this.#giveBack(claim);
    this.#sequenceHolds.delete(id);
  }

  /** Without an ID, these release all of their kind. */
  releasePosition(id?: ByteString): void {
    for (const key of id === undefined ? this.#positions.keys() : [id])
      if (this.#dropPosition(key)) this.releaseSequenceHolds(key);
  }

  releaseList(id?: ByteString): void {
    if (id === undefined) this.#spent.clear();
    else this.#spent.delete(id);
    for (const key of id === undefined ? this.#lists.keys() : [id])
      if (this.#dropList(key)) this.releaseSequenceHolds(key);
  }

  releaseAll(): void {
    for (const id of this.#sequenceHolds.keys()) this.releaseSequenceHolds(id);
    this.releasePosition();
    this.releaseList();
    this.formats.release();
  }

  #dropPosition(id: ByteString): boolean {
    const kept = this.#positions.get(id);
    if (!kept) return false;
    this.#share.add(-kept.bytes);
    this.#meters.positions.delete(kept.position);
    this.#meters.readSequences.add(-1);
    return this.#positions.delete(id);
  }

  #dropList(id: ByteString): boolean {
    const list = this.#lists.get(id);
    if (!list) return false;
    this.#share.add(-bytesOf(list));
    this.#meters.isnLists.add(-1, -list.isns.byteLength);
    return this.#lists.delete(id);
  }
}

function bytesOf({ isns }: IsnList): number {
  return overheadBytes + isns.byteLength;
}

function withoutRows(position: ReadPosition): ReadPosition {
  const { section, descending } = position.cursor;
  return position.kind === "values"
    ? { ...position, cursor: new ValueCursor(section, position.cursor.place, descending) }
    : { ...position, cursor: new ListCursor(section, position.cursor.place, descending) };
}

/** The part of a list that its command ID still stands for. */
export function keptIsns({ isns, saved, next }: IsnList): Uint32Array {
  return saved ? isns : isns.subarray(next);
}
