import type { CallContext } from "../calls/call-context.ts";
import { deliverIsns } from "../calls/isn-lists.ts";
import { runSearch, timed } from "../calls/searching.ts";

/** S1 and S4. */
export function find(context: CallContext, holding: boolean): Promise<void> {
  const file = context.file(holding);
  return deliverIsns(context, file, holding ? "holding" : "plain", () =>
    timed(context, (work) => runSearch(context, file, work)),
  );
}
