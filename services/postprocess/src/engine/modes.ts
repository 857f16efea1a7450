import type { ByteString } from "@inverta/encoding";
import type { NumberedChange } from "./source.ts";

export type Mode = "delta" | "first-last" | "all";

/** Stored, updated, deleted; before image, after image. */
export type Flag = "S" | "U" | "D" | "B" | "A";

/** An image that a mode has chosen to write. */
export interface FlaggedImage {
  readonly flag: Flag;
  readonly image: ByteString;
  /** The image's place in the input, from 1. */
  readonly sequence: number;
  readonly change: NumberedChange;
}

/** What only the sorted changes show. */
export interface LifeCounts {
  /** ISNs with a change. */
  records: number;
  /** Records that were stored and deleted again. */
  storeDeletes: number;
  /** Stores of a record that was there, and other changes of one that was not. */
  outOfTurn: number;
}

/**
 * The changes of one ISN. A record's life runs from its store to its delete, so an ISN can have many, but only two
 * can show: the one that began before the input, and the one that lasts beyond it.
 */
class Lives {
  readonly isn: number;
  readonly #first: NumberedChange;
  #last: NumberedChange;
  /** The latest delete of the life that began before the input. */
  #ending: NumberedChange | undefined;
  /** The lives begun since, less those whose store was backed out. */
  #begun = 0;

  constructor(first: NumberedChange) {
    this.isn = first.isn;
    this.#first = first;
    this.#last = first;
    if (first.kind === "store") this.#begun = 1;
    if (first.kind === "delete") this.#ending = first;
  }

  add(change: NumberedChange, counts: LifeCounts): void {
    const { kind, backout } = change;
    const exists = this.#last.kind !== "delete";
    if (exists === (kind === "store")) counts.outOfTurn++;
    if (exists && kind === "delete") {
      if (this.#begun === 0) this.#ending = change;
      else counts.storeDeletes++;
      if (backout && this.#begun > 0) this.#begun--;
    } else if (!exists && kind !== "delete") {
      // Undoing a delete resumes the life that it ended.
      if (!backout) this.#begun++;
      else if (this.#begun > 0 && counts.storeDeletes > 0) counts.storeDeletes--;
    }
    this.#last = change;
  }

  netEffect(mode: Mode, images: FlaggedImage[]): void {
    const exists = this.#last.kind !== "delete";
    const existed = this.#first.kind !== "store";
    const survives = existed && exists && this.#begun === 0;
    if (existed && mode === "first-last") images.push(beforeImage("B", this.#first));
    if (!survives && existed && this.#ending) images.push(beforeImage("D", this.#ending));
    if (exists) images.push(afterImage(survives ? "U" : "S", this.#last));
  }
}

/** `changes` are those of one file, sorted by ISN and then sequence. */
export async function* selectImages(
  mode: Mode,
  changes: AsyncIterable<readonly NumberedChange[]>,
  counts: LifeCounts = { records: 0, storeDeletes: 0, outOfTurn: 0 },
): AsyncGenerator<FlaggedImage[]> {
  let lives: Lives | undefined;
  for await (const batch of changes) {
    const images: FlaggedImage[] = [];
    for (const change of batch) {
      if (lives?.isn === change.isn) {
        lives.add(change, counts);
      } else {
        if (mode !== "all") lives?.netEffect(mode, images);
        lives = new Lives(change);
        counts.records++;
      }
      if (mode !== "all") continue;
      if (change.before) images.push(beforeImage("B", change));
      if (change.after) images.push(afterImage("A", change));
    }
    yield images;
  }
  const images: FlaggedImage[] = [];
  if (mode !== "all") lives?.netEffect(mode, images);
  yield images;
}

function beforeImage(flag: Flag, change: NumberedChange): FlaggedImage {
  return { flag, image: change.before, sequence: change.sequence, change };
}

function afterImage(flag: Flag, change: NumberedChange): FlaggedImage {
  return { flag, image: change.after, sequence: change.sequence + (change.before ? 1 : 0), change };
}
