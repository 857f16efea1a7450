import { Response, ResponseError } from "@inverta/call";
import { noRoomForCall } from "@inverta/call-server";
import { freelyUsable, hasRoom } from "@inverta/service";
import type { OpenFile } from "../files/open-file.ts";
import type { Claim, Refusal } from "../holds/hold-queue.ts";
import type { Conflict } from "../measures/call-measures.ts";
import { endWith, startHoldWaitSpan } from "../measures/spans.ts";
import { backoutResponse } from "../sessions/backout-causes.ts";
import type { CallContext } from "./call-context.ts";

export interface HoldMode {
  exclusive: boolean;
  /** How long the hold outlasts the command, if that succeeds. */
  until: "command" | "next-read" | "transaction";
  wait: boolean;
}

/** As options 1 and 3 of a reading command ask. */
export function readHoldMode({ call }: CallContext): HoldMode {
  const wait = call.option1 !== "R" && call.option1 !== "O";
  if (call.option3 === "C") return { exclusive: false, until: "command", wait };
  if (call.option3 === "Q") return { exclusive: false, until: "next-read", wait };
  return { exclusive: call.option3 !== "S", until: "transaction", wait };
}

export function updateHoldMode({ call }: CallContext): HoldMode {
  return { exclusive: true, until: "transaction", wait: call.option1 !== "R" };
}

/** Runs `work` with the record held. The hold is kept only if it returns true. */
export async function withHold(
  context: CallContext,
  file: OpenFile,
  isn: number,
  mode: HoldMode,
  work: (claim: Claim) => boolean | Promise<boolean>,
): Promise<boolean> {
  const sequence = mode.until === "next-read" ? context.requiredCommandId() : "";
  const paused = context.nucleus.fileLocks.pauses.beforeHold(context);
  if (paused) await paused;
  const granted = requestHold(context, file, isn, mode);
  const claim = granted instanceof Promise ? await granted : granted;
  try {
    const used = await work(claim);
    if (used && mode.until === "transaction") claim.lasting = true;
    if (used && sequence) {
      claim.borrowers++;
      context.session.commandIds.keepSequenceHold(sequence, claim);
    }
    return used;
  } finally {
    context.nucleus.holds.giveBack(claim);
  }
}

/** The caller gives the claim back. */
export function requestHold(
  context: CallContext,
  file: OpenFile,
  isn: number,
  mode: HoldMode,
): Claim | Promise<Claim> {
  const { nucleus, session } = context;
  const { holds, settings } = nucleus;
  const { holder } = session.transaction;
  context.proceed();
  if (!holds.claimOf(holder, file.number, isn)) {
    // A transaction that already works on the file may finish; the utility waits for it.
    const { current } = file;
    if (current.locked && !holder.claims.values().some(({ hold }) => hold.file === file.number))
      throw lockedError(file);
    if (current !== nucleus.files.get(file.number)) throw lockedError(file);
    const holdsMax = session.profile?.stored?.holdsMax || settings.holdsPerSessionMax;
    if (holder.claims.size >= holdsMax) {
      throw new ResponseError(Response.tooManyHolds, `a session may hold ${holdsMax} records`);
    }
    const isTight = holds.size >= freelyUsable(settings.holdsMax);
    if (isTight && !hasRoom(settings.holdsMax, holds.size + 1, session.client.countHolds() + 1)) {
      throw new ResponseError(
        Response.holdUnavailable,
        `the hold queue has ${holds.size} of ${settings.holdsMax} records, and no room for more of this client's`,
        { subcode: 1 },
      );
    }
  }
  const granted = holds.acquire(holder, {
    file: file.number,
    isn,
    exclusive: mode.exclusive,
    wait: mode.wait,
    traceparent: context.traceparent,
  });
  if (typeof granted === "string") {
    context.noteConflict(conflictWith(holds.blockerOf(holder, file.number, isn)));
    throw refusalError(context, granted, file.number, isn);
  }
  nucleus.transactions.begin(session);
  if (granted instanceof Promise) return waitFor(context, granted, holds.blockerOf(holder, file.number, isn));
  return granted;
}

async function waitFor(context: CallContext, granted: Promise<Claim>, blocker: Claim): Promise<Claim> {
  const { meters, metrics, users } = context.nucleus;
  const conflict = conflictWith(blocker);
  const span = context.traceparent ? startHoldWaitSpan(context.traceparent, blocker) : undefined;
  meters.throwbacks++;
  // No nucleus sees the whole of a cycle that runs through several databases.
  const limitMs = context.call.routing?.holdWaitMs;
  const timer = limitMs
    ? setTimeout(() => users.interrupt(context.session, "globalDeadlock"), limitMs)
    : undefined;
  let failure: ResponseError | undefined;
  try {
    return await withoutReplyRoom(context, granted);
  } catch (error) {
    if (error instanceof ResponseError) failure = error;
    throw error;
  } finally {
    clearTimeout(timer);
    conflict.waitMs = performance.now() - conflict.startedMs;
    context.noteConflict(conflict);
    metrics.holdWait.observe(conflict.waitMs / 1000);
    endWith(span, failure);
  }
}

/** Any number of calls may wait for holds, so they leave the memory for their replies to others meanwhile. */
async function withoutReplyRoom({ nucleus, session }: CallContext, granted: Promise<Claim>): Promise<Claim> {
  const { client, replyBytes } = session;
  if (replyBytes === 0) return granted;
  client.calls.add(-replyBytes);
  let isTaken = false;
  try {
    const claim = await granted;
    isTaken = await client.calls.takeSoon(replyBytes);
    if (isTaken) return claim;
    nucleus.holds.giveBack(claim);
    throw noRoomForCall(client);
  } finally {
    // The listener gives it back when the call ends.
    if (!isTaken) client.calls.add(replyBytes);
  }
}

function conflictWith({ hold: { file, isn }, holder }: Claim): Conflict {
  return { file, isn, holder: holder.session.caller, startedMs: performance.now(), waitMs: 0 };
}

function lockedError(file: OpenFile): ResponseError {
  const message = `a utility is working on file ${file.number}; until it ends the file can only be read`;
  return new ResponseError(Response.fileUnavailable, message, { subcode: 5 });
}

function refusalError({ nucleus }: CallContext, refusal: Refusal, file: number, isn: number): ResponseError {
  if (refusal === "held") {
    return new ResponseError(Response.holdUnavailable, `another user holds ISN ${isn} of file ${file}`, {
      subcode: 2,
    });
  }
  if (nucleus.edition === "open") return backoutResponse("deadlock", nucleus.edition);
  const message = `waiting for ISN ${isn} of file ${file} would be a deadlock`;
  return new ResponseError(Response.holdUnavailable, message, { subcode: refusal === "deadlock" ? 9 : 8 });
}
