import { Response, ResponseError } from "@inverta/call";
import type { Call } from "@inverta/call-server";
import { quoteInput } from "@inverta/encoding";
import type { Nucleus } from "../nucleus.ts";
import { admitUnderOrders } from "../operator/admission.ts";
import { findCredentials } from "../protection/credentials.ts";
import { checkLogRights } from "../protection/rights.ts";
import { backoutResponse } from "../sessions/backout-causes.ts";
import type { Session } from "../sessions/session.ts";
import type { CallContext } from "./call-context.ts";

/**
 * The letters that mean something as options 1, 2 and 3, in either edition, and those that the public clients send
 * regardless: F with N1 and N2, I with those and A1, and X with E1. Prefetch (P) is not among them.
 */
const meaningfulOptions = new Map<string, string[]>(
  Object.entries({
    OP: "RS,ES,",
    CL: ",E,",
    ET: "MPS,ES,H",
    BT: "MPS,FS,H",
    RC: "SIFCLODE,SIFCLODE,",
    RE: "IA,,",
    L1: "MOF,IJKNFL,",
    L4: "MORF,IJKNFL,CQS",
    L2: "MO,,",
    L5: "MOR,,CQS",
    L3: "MO,ADV,",
    L6: "MOR,ADV,CQS",
    L9: "MO,ADI,",
    LF: ",SXF,",
    MC: ",,",
    S1: "HI,I,",
    S2: "HI,ID,",
    S4: "HIR,I,CQS",
    S5: "HI,I,",
    S8: "HI,DON,",
    S9: "HI,ID,",
    N1: "RF,I,",
    N2: "RF,I,",
    A1: "HRLUX,HLVI,",
    A4: "HRLUX,HLV,",
    E1: "R,VX,",
    E4: "R,V,",
    HI: "R,,S",
    RI: ",,S",
    C1: "F,F,",
    C3: ",E,",
    C5: "R,,",
  }).map(([command, letters]) => [command, letters.split(",")]),
);

/** What may keep a call from starting at once: its user's transaction in doubt, a new password, or the operator. Mostly there is nothing to await. */
export function clearance(context: CallContext): Promise<void> | undefined {
  const { inDoubt } = context.nucleus;
  const doubt = inDoubt.all.size > 0 && inDoubt.waitFor(context.session);
  if (doubt) return doubt.then(() => clearance(context));
  checkLogRights(context);
  const checking = findCredentials(context);
  return checking ? checking.then(() => admitUnderOrders(context)) : admitUnderOrders(context);
}

/** The rules that come before any command. The open edition ignores an option that means nothing. */
export function checkCall<Command>(
  nucleus: Nucleus,
  session: Session,
  call: Call,
  command: Command,
): Command {
  if (nucleus.settings.openRequired && !session.profile && call.command !== "OP") {
    throw backoutResponse("openRequired", nucleus.edition);
  }
  const meaningful = nucleus.edition === "mainframe" ? meaningfulOptions.get(call.command) : undefined;
  for (const [index, letter] of (meaningful ? [call.option1, call.option2, call.option3] : []).entries()) {
    if (meaningful?.[index]?.includes(letter)) continue;
    throw new ResponseError(
      Response.invalidOption,
      `${call.command} has no option ${index + 1} ${quoteInput(letter)}`,
    );
  }
  return command;
}
