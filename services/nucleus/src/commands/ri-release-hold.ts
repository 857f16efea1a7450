import { Response, ResponseError } from "@inverta/call";
import type { CallContext } from "../calls/call-context.ts";
import type { Claim } from "../holds/hold-queue.ts";

/** RI. A record that this transaction has changed stays held. */
export function releaseHold(context: CallContext): void {
  const { call, nucleus, session } = context;
  const { holder } = session.transaction;
  const release = (claim: Claim): void =>
    call.option3 === "S" ? nucleus.holds.share(claim) : nucleus.holds.release(claim);

  if (call.isn === 0) {
    const kept = [...holder.claims].filter((claim) => claim.needed || release(claim));
    if (kept.length === 0) return;
    const message = `${kept.length} records stay held, because this transaction has changed or refers to them`;
    throw new ResponseError(Response.partlyDone, message, { subcode: 5 });
  }
  const claim = nucleus.holds.claimOf(holder, context.unguardedFile().memberOf(call.isn).number, call.isn);
  if (claim?.needed) {
    throw new ResponseError(
      Response.invalidIsn,
      `ISN ${call.isn} stays held, because this transaction has changed or refers to it`,
    );
  }
  if (claim) release(claim);
}
