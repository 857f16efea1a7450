import { Response, ResponseError } from "@inverta/call";
import { isExclusive } from "../sessions/file-list.ts";
import type { CallContext } from "./call-context.ts";
import { formatsOf } from "./formats.ts";
import { updateHoldMode, withHold } from "./holding.ts";
import { isnOf, noSuchRecord } from "./record-reader.ts";
import { applyBuffers, changeRecord, readStored } from "./updating.ts";

/** A1, and A4, which always takes the hold. */
export async function update(context: CallContext, takesHold: boolean): Promise<void> {
  const { call, nucleus, session } = context;
  const file = context.file(true);
  const formats = formatsOf(context, file);
  const isn = isnOf(context, file);
  const open = nucleus.edition === "open";
  const mayTakeHold =
    takesHold ||
    context.hasOption("H") ||
    (open && ["R", "L", "U"].includes(call.option1)) ||
    isExclusive(session.profile?.fileList.usages.get(file.number));
  if (!mayTakeHold && !nucleus.holds.claimOf(session.transaction.holder, file.number, isn)) {
    const message = `A1 needs ISN ${isn} of file ${file.number} in hold: read it with L4, or give option H`;
    throw new ResponseError(Response.notHeld, message);
  }
  await withHold(context, file, isn, updateHoldMode(context), async (claim) => {
    const before = await readStored(context, file, isn);
    if (!before) throw noSuchRecord(file, isn);
    const base = open && call.option1 === "X" ? file.layout.emptyRecord() : before.record;
    await changeRecord(context, file, claim, before, applyBuffers(context, formats, base));
    return true;
  });
}
