import { Response, ResponseError } from "@inverta/call";
import { indexAbove } from "@inverta/call-server";
import type { ByteString } from "@inverta/encoding";
import type { PartitionedCall } from "../partitioned-call.ts";
import { deliverIsns, type Found, inputList } from "./isn-lists.ts";

/** Whether an ISN is kept, by the lists that have it. */
const operations = new Map<string, (inFirst: boolean, inSecond: boolean) => boolean>([
  ["D", (inFirst, inSecond) => inFirst && inSecond],
  ["O", () => true],
  ["N", (inFirst, inSecond) => inFirst && !inSecond],
]);

/** S8: combines the lists of the two command IDs in additions 1. */
export function combineLists(context: PartitionedCall): Promise<void> {
  const { call, ids, partitioning } = context;
  const inputs = [call.additions1.slice(0, 4), call.additions1.slice(4)].map((name) => ids.listIdOf(name));
  const setOf = (id: ByteString): Float64Array => {
    const list = inputList(context, id);
    if (list.ascending) return list.isns;
    throw new ResponseError(
      Response.commandIdMisused,
      "S8 needs lists in ISN order; sort this one by ISN with S9",
      { subcode: 8 },
    );
  };
  const combine = (): Found => {
    const keeps = operations.get(call.option2);
    if (!keeps)
      throw new ResponseError(Response.invalidOption, "S8 needs option 2 D (and), O (or) or N (but not)");
    const [first, second] = inputs.map(setOf) as [Float64Array, Float64Array];
    context.reserve(2 * (first.byteLength + second.byteLength));
    const kept = new Float64Array(first.length + second.length);
    let count = 0;
    for (
      let [a, b] = [indexAbove(first, call.isnLowerLimit), indexAbove(second, call.isnLowerLimit)];
      a < first.length || b < second.length;
    ) {
      const isn = Math.min(first[a] ?? Number.POSITIVE_INFINITY, second[b] ?? Number.POSITIVE_INFINITY);
      const inFirst = first[a] === isn;
      const inSecond = second[b] === isn;
      if (keeps(inFirst, inSecond)) kept[count++] = isn;
      if (inFirst) a++;
      if (inSecond) b++;
    }
    for (const id of partitioning.edition === "open" ? inputs : [])
      if (!ids.lists.get(id)?.saved) ids.lists.delete(id);
    return { isns: kept.slice(0, count), count, ascending: true };
  };
  return deliverIsns(context, "none", combine, inputs);
}
