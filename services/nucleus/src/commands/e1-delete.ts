import { Response, ResponseError } from "@inverta/call";
import type { CallContext } from "./call-context.ts";
import { updateHoldMode, withHold } from "./holding.ts";
import { isnOf, noSuchRecord } from "./record-reader.ts";
import { changeRecord, readStored } from "./updating.ts";

/** E1 and E4. */
export async function erase(context: CallContext): Promise<void> {
  const file = context.file(true);
  if (context.call.isn === 0) {
    const message = `ISN 0 would empty file ${file.number}, which programs may not do`;
    throw new ResponseError(Response.refreshRefused, message, { subcode: 1 });
  }
  const isn = isnOf(context, file);
  await withHold(context, file, isn, updateHoldMode(context), async (claim) => {
    const before = await readStored(context, file, isn);
    if (!before) throw noSuchRecord(file, isn);
    await changeRecord(context, file, claim, before, undefined);
    return true;
  });
}
