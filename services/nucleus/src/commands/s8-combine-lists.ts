import { SearchType } from "@inverta/api/review/v1/command_log";
import { Response, ResponseError } from "@inverta/call";
import { indexAbove } from "@inverta/call-server";
import type { ByteString } from "@inverta/encoding";
import type { CallContext } from "../calls/call-context.ts";
import { deliverIsns, type Found, inputList } from "../calls/isn-lists.ts";
import { difference, type IsnSet, intersection, union } from "../search/isn-sets.ts";
import { keptIsns } from "../sessions/command-ids.ts";

const operations = new Map<string, (first: IsnSet, second: IsnSet) => IsnSet>([
  ["D", intersection],
  ["O", (first, second) => union([first, second])],
  ["N", difference],
]);

/** S8: combines the lists of the two command IDs in additions 1. */
export function combineLists(context: CallContext): Promise<void> {
  const {
    call,
    nucleus,
    session: { commandIds },
  } = context;
  const file = context.file(false);
  const first = commandIds.listIdOf(call.additions1.slice(0, 4));
  const second = commandIds.listIdOf(call.additions1.slice(4));

  const setOf = (id: ByteString): IsnSet => {
    const list = inputList(context, file, id);
    if (list.ascending) return keptIsns(list);
    throw new ResponseError(
      Response.commandIdMisused,
      "S8 needs lists in ISN order; sort this one by ISN with S9",
      { subcode: 8 },
    );
  };
  const combine = (): Found => {
    const operation = operations.get(call.option2);
    if (!operation)
      throw new ResponseError(Response.invalidOption, "S8 needs option 2 D (and), O (or) or N (but not)");
    context.searchType = SearchType.COMPLEX;
    const isns = operation(setOf(first), setOf(second));
    for (const id of nucleus.edition === "open" ? [first, second] : []) {
      if (!commandIds.list(id)?.saved) commandIds.releaseList(id);
    }
    return { isns: isns.subarray(indexAbove(isns, call.isnLowerLimit)), ascending: true };
  };
  return deliverIsns(context, file, "none", combine, [first, second]);
}
