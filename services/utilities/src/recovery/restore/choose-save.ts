import type { Save } from "@inverta/catalog";
import { InputError } from "@inverta/encoding";
import { precedes, type Target } from "../plan/survey.ts";

/** Of the saves that a user named: the last increment that follows the earliest, as far as the target allows. */
export function chooseSave<Link extends Save>(named: readonly Link[], target: Target | undefined): Link {
  const ordered = named.toSorted(
    (left, right) =>
      Number(left.partial) - Number(right.partial) ||
      left.position - right.position ||
      left.time.getTime() - right.time.getTime(),
  );
  const [first] = ordered;
  if (!first) throw new InputError("name a save to restore");
  const increments = ordered.filter(
    ({ basePosition, history }) => basePosition !== null && history === first.history,
  );
  const stray = ordered.find(
    (save) => save !== first && (target ? save.database !== first.database : !increments.includes(save)),
  );
  if (stray && target)
    throw new InputError(`${stray.location} and ${first.location} are saves of different databases`);
  if (stray)
    throw new InputError(`${stray.location} is not an incremental save that follows ${first.location}`);
  return increments.findLast((save) => precedes(save, target ?? {})) ?? first;
}
