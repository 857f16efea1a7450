// ADASEL's records name no command. A before image is half of an update if the next image of its ISN is an after image
// with the same key. Neighbours are joined as they are read; the rest meet after the sort, so no memory is needed for them.
import { type ByteString, fromByteString, toByteString } from "@inverta/encoding";
import type { Change, Half, NumberedChange } from "../source.ts";
import type { Rejects } from "./rejects.ts";

/** A before image as a delete, or an after image as a store. */
export interface Image {
  readonly change: Change;
  readonly ordinal: number;
  readonly key: string;
  readonly raw: ByteString;
  /** It is in the reject file, and `change` has no data. */
  readonly faulty: boolean;
}

/** What has gone to the reject file, but still has its place among the changes of its record. */
interface Gap extends Pick<Change, "kind"> {
  readonly half: Half;
}

type Changes = Pick<Change[], "push">;

function isSameRecord(left: Change, right: Change): boolean {
  return left.isn === right.isn && left.file === right.file;
}

function areHalves(first: Change | Gap, second: Change | Gap): boolean {
  return (
    first.kind === "delete" &&
    second.kind === "store" &&
    first.half !== undefined &&
    first.half.key === second.half?.key
  );
}

export class Pairing {
  readonly #rejects: Rejects;
  readonly #mayDivert: boolean;
  /** By file and ISN, in order. */
  readonly #gaps = new Map<string, Gap[]>();
  #held: Image | undefined;

  constructor(rejects: Rejects, mayDivert: boolean) {
    this.#rejects = rejects;
    this.#mayDivert = mayDivert;
  }

  /** Appends to `changes` what is settled. */
  add(image: Image, changes: Changes): void {
    const before = this.#held;
    const { change } = image;
    if (
      before &&
      change.kind === "store" &&
      before.key === image.key &&
      isSameRecord(before.change, change)
    ) {
      this.#held = undefined;
      if (image.faulty) this.#rejects.addOtherHalf(before.ordinal, before.raw, image.ordinal);
      else if (before.faulty) this.#rejects.addOtherHalf(image.ordinal, image.raw, before.ordinal);
      const { file, isn, after, timeMicros, user, backout } = change;
      const update: Change = {
        kind: "update",
        file,
        isn,
        before: before.change.before,
        after,
        timeMicros,
        user,
        backout,
        half: undefined,
      };
      const faulty = before.faulty || image.faulty;
      if (this.#mayDivert)
        this.#release({ change: update, ordinal: image.ordinal, key: "", raw: "", faulty }, changes);
      else changes.push(update);
      return;
    }
    this.flush(changes);
    if (change.kind === "delete") this.#held = image;
    else this.#release(image, changes);
  }

  /** After the last image. */
  flush(changes: Changes): void {
    if (this.#held) this.#release(this.#held, changes);
    this.#held = undefined;
  }

  async *rejoin(sorted: AsyncIterable<readonly NumberedChange[]>): AsyncGenerator<NumberedChange[]> {
    let previous: NumberedChange | undefined;
    // Whether `previous` is still to be passed on, which depends on what follows it.
    let pending = false;
    for await (const batch of sorted) {
      const changes: NumberedChange[] = [];
      for (const change of batch) {
        const before = previous && isSameRecord(previous, change) ? previous : undefined;
        const gap = this.#gapsOf(change, before, change)?.at(-1);
        if (before && !gap && areHalves(before, change)) {
          changes.push({ ...change, kind: "update", before: before.before, sequence: before.sequence });
          pending = false;
        } else {
          if (previous && pending && !this.#divertsBefore(previous, before && change)) changes.push(previous);
          pending = !(gap && areHalves(gap, change) && this.#divert(change, gap));
        }
        previous = change;
      }
      if (changes.length > 0) yield changes;
    }
    if (previous && pending && !this.#divertsBefore(previous, undefined)) yield [previous];
  }

  #release({ change, ordinal, key, raw, faulty }: Image, changes: Changes): void {
    if (faulty) {
      const record = `${change.file}/${change.isn}`;
      const gaps = this.#gaps.get(record) ?? [];
      // A copy, since a slice would keep its whole stretch of input alive.
      gaps.push({ kind: change.kind, half: { ordinal, key: toByteString(fromByteString(key)) } });
      this.#gaps.set(record, gaps);
    } else {
      const kept = this.#mayDivert ? { raw, isn: change.isn } : undefined;
      // A spread would cost several times as much.
      const { kind, file, isn, before, after, timeMicros, user, backout } = change;
      const half = { ordinal, key, kept };
      changes.push({ kind, file, isn, before, after, timeMicros, user, backout, half });
    }
  }

  /** Those of a change's record that lie between two of its changes, of which either may be missing. */
  #gapsOf({ file, half }: Change, from: Change | undefined, to: Change | undefined): Gap[] | undefined {
    if (!half?.kept || this.#gaps.size === 0) return undefined;
    const [start, end] = [from?.half?.ordinal ?? 0, to?.half?.ordinal ?? Infinity];
    return this.#gaps
      .get(`${file}/${half.kept.isn}`)
      ?.filter(({ half: { ordinal } }) => ordinal > start && ordinal < end);
  }

  /** Diverts a before image whose after image is faulty, and says so. `next` is the record's next sound change. */
  #divertsBefore(change: Change, next: Change | undefined): boolean {
    const gap = this.#gapsOf(change, change, next)?.[0];
    return gap !== undefined && areHalves(change, gap) && this.#divert(change, gap);
  }

  #divert({ half }: Change, gap: Gap): true {
    if (!half?.kept) throw new Error("The sort has lost a record that must be diverted");
    this.#rejects.addOtherHalf(half.ordinal, half.kept.raw, gap.half.ordinal);
    return true;
  }
}
