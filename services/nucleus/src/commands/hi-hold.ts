import type { CallContext } from "../calls/call-context.ts";
import { updateHoldMode, withHold } from "../calls/holding.ts";
import { isnOf } from "../calls/record-reader.ts";

/** HI holds an ISN without reading it, so the record need not exist. */
export async function hold(context: CallContext): Promise<void> {
  const file = context.file(true);
  const mode = { ...updateHoldMode(context), exclusive: context.call.option3 !== "S" };
  await withHold(context, file, isnOf(context, file), mode, () => true);
}
