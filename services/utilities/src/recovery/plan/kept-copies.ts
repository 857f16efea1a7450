import type { Save } from "@inverta/catalog";
import { chainOf } from "@inverta/store/recovery";
import type { Survey } from "./survey.ts";

export interface Reach<Link extends Save> {
  position: number;
  /** By file, the chain of a later save that has the file as its loads left it. */
  copies: Map<number, Link[]>;
  /** Why the position is short of the target, and what to do. */
  obstacle: string | undefined;
}

/**
 * How far a regenerate gets. A load's records are not in the log, so its file must come from a save between the
 * load and the end. A load without one moves the end, which can put other files' saves out of reach in turn.
 */
export function reachOf<Link extends Save>(
  { position: target, gap, loads, renumberings }: Survey,
  candidates: readonly Link[],
  available: readonly Link[],
): Reach<Link> {
  let position = target;
  let obstacle = gap && `${gap}. Bring them back, or name a folder that has them with --segments`;
  for (;;) {
    const copies = new Map<number, Link[]>();
    const copyOf = (file: number): Link[] | undefined => {
      const renumbered = renumberings.find((mark) => mark.file === file)?.position ?? Infinity;
      return candidates
        .filter(
          (save) => save.files.includes(file) && save.position <= position && save.position < renumbered,
        )
        .sort((left, right) => right.position - left.position)
        .values()
        .map((save) => chainOf(save, available))
        .find(Boolean);
    };
    const blocking = loads.find((load) => {
      if (load.position > position) return false;
      const chain = copies.get(load.file) ?? copyOf(load.file);
      if (!chain?.[0] || chain[0].position < load.position) return true;
      copies.set(load.file, chain);
      return false;
    });
    if (!blocking) return { position, copies, obstacle };
    const { file } = blocking;
    position = blocking.position - 1;
    obstacle ??=
      `file ${file} was loaded at position ${blocking.position}, and loaded records are not in the log. ` +
      `Name a save of that file from between there and the target as a further path, ` +
      `start from a later save, or leave the file out with --exclude ${file}`;
  }
}
