import type { CallContext } from "./call-context.ts";
import { deliverIsns } from "./isn-lists.ts";
import { runSearch, timed } from "./searching.ts";

/** S1 and S4. */
export function find(context: CallContext, holding: boolean): Promise<void> {
  const file = context.file(holding);
  return deliverIsns(context, file, holding ? "holding" : "plain", () =>
    timed(context, (work) => runSearch(context, file, work)),
  );
}
