import { Response, ResponseError } from "@inverta/call";
import type { CallContext } from "../calls/call-context.ts";
import { formatsOf } from "../calls/formats.ts";
import { isExclusive } from "../sessions/file-list.ts";
import { targetOf, withTarget } from "../updates/update-target.ts";
import { applyBuffers, applyChange } from "../updates/updating.ts";

/** A1, and A4, which always takes the hold. */
export async function update(context: CallContext, takesHold: boolean): Promise<void> {
  const { call, nucleus, session } = context;
  const file = context.file(true);
  const formats = formatsOf(context, file);
  const wanted = await targetOf(context, file);
  const member = file.memberOf(wanted.isn);
  if (call.option1 === "X")
    file.guard?.checkFields(
      file.layout.elementaryFields.map(({ name }) => name),
      "update",
    );
  const mayTakeHold =
    takesHold ||
    context.hasOption("H") ||
    call.option1 === "L" ||
    call.option1 === "U" ||
    (call.option1 === "R" && nucleus.edition === "open") ||
    isExclusive(session.profile?.fileList.usages.get(file.number));
  if (!mayTakeHold && !nucleus.holds.claimOf(session.transaction.holder, member.number, wanted.isn)) {
    const message = `A1 needs ISN ${wanted.isn} of file ${file.number} in hold: read it with L4, or give option H`;
    throw new ResponseError(Response.notHeld, message);
  }
  await withTarget(context, file, wanted, async (target, before) => {
    const base = call.option1 === "X" ? file.layout.emptyRecord() : before.record;
    await applyChange(context, {
      file: member,
      guard: file.guard,
      target,
      before,
      after: await applyBuffers(context, file, formats, base),
    });
    // Otherwise a value written in many segments would log its record, and publish an event, for each.
    if (formats.every((format) => format.onlySegments))
      nucleus.transactions.joinLastSteps(session.transaction);
  });
}
