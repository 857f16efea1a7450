import type { CallContext } from "../calls/call-context.ts";
import { updateHoldMode, withHold } from "../calls/holding.ts";
import { isnOf, noSuchRecord } from "../calls/record-reader.ts";

/** HI holds an ISN without reading it, so the record need not exist. */
export async function hold(context: CallContext): Promise<void> {
  const file = context.file(true);
  const mode = { ...updateHoldMode(context), exclusive: context.call.option3 !== "S" };
  const isn = isnOf(context, file);
  const image = file.guard?.hidesRecords ? await file.image(isn, context) : "";
  if (image && !file.recordOf(isn, image)) throw noSuchRecord(file, isn);
  await withHold(context, file.memberOf(isn), isn, mode, () => true);
}
