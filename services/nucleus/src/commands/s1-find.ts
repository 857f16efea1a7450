import { Response, ResponseError } from "@inverta/call";
import type { OpenFile } from "../files/open-file.ts";
import { type IsnSet, indexAbove, union } from "../search/isn-sets.ts";
import { Search } from "../search/search.ts";
import type { CallContext } from "./call-context.ts";
import { deliverIsns, type Found } from "./isn-lists.ts";

/** S1 and S4. */
export function find(context: CallContext, holding: boolean): Promise<void> {
  const file = context.file(holding);
  return deliverIsns(context, file, holding ? "holding" : "plain", () => runSearch(context, file));
}

export async function runSearch(context: CallContext, file: OpenFile): Promise<Found> {
  const { call, encoding } = context;
  const criterion = file.searchBuffer(call.search).bind(call.values, encoding);
  const lists = new Map<string, IsnSet>();
  const search = new Search(file, {
    ios: context,
    proceed: () => context.proceed(),
    savedList(commandId) {
      const set = lists.get(commandId) ?? savedSet(context, file, commandId);
      lists.set(commandId, set);
      return set;
    },
  });
  const isns = await search.find(criterion);
  return {
    isns: isns.subarray(indexAbove(isns, call.isnLowerLimit)),
    ascending: true,
    stillBelongs: (isn, record) => search.matches(criterion, isn, record),
  };
}

function savedSet({ session }: CallContext, file: OpenFile, commandId: string): IsnSet {
  const list = session.commandIds.list(commandId.padEnd(4));
  if (list?.file !== file.number) {
    const message = `the command ID (${commandId}) has no ISN list for file ${file.number}`;
    throw new ResponseError(Response.unknownCommandId, message, { buffer: "S" });
  }
  return list.ascending ? list.isns : union([list.isns]);
}
