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

/** What the input shows of a record between its store and its delete. An ISN can have several lives. */
interface Life {
  readonly first: NumberedChange;
  last: NumberedChange;
}

/** `changes` are sorted by ISN and then sequence. */
export async function* selectImages(
  mode: Mode,
  changes: AsyncIterable<readonly NumberedChange[]>,
): AsyncGenerator<FlaggedImage[]> {
  if (mode === "all") {
    for await (const batch of changes) yield batch.flatMap(bothImages);
  } else {
    for await (const lives of livesOf(changes)) yield lives.flatMap((life) => netEffect(life, mode));
  }
}

async function* livesOf(changes: AsyncIterable<readonly NumberedChange[]>): AsyncGenerator<Life[]> {
  let life: Life | undefined;
  for await (const batch of changes) {
    const ended: Life[] = [];
    for (const change of batch) {
      if (life?.last.isn === change.isn && life.last.after && change.before) {
        life.last = change;
      } else {
        if (life) ended.push(life);
        life = { first: change, last: change };
      }
    }
    yield ended;
  }
  if (life) yield [life];
}

function netEffect({ first, last }: Life, mode: Mode): FlaggedImage[] {
  if (!first.before) return last.after ? [afterImage("S", last)] : [];
  const outcome = last.after ? afterImage("U", last) : beforeImage("D", last);
  return mode === "first-last" ? [beforeImage("B", first), outcome] : [outcome];
}

function bothImages(change: NumberedChange): FlaggedImage[] {
  return [beforeImage("B", change), afterImage("A", change)].filter(({ image }) => image !== "");
}

function beforeImage(flag: Flag, change: NumberedChange): FlaggedImage {
  return { flag, image: change.before, sequence: change.sequence, change };
}

function afterImage(flag: Flag, change: NumberedChange): FlaggedImage {
  return { flag, image: change.after, sequence: change.sequence + (change.before ? 1 : 0), change };
}
