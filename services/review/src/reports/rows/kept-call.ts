import type { Caller } from "@inverta/api/review/v1/command_log";
import type { KeptCall, KeptCaller } from "@inverta/api/review/v1/report_state";
import { hexOfNumber } from "../fields/field.ts";
import { holderOf, type LoggedCommand } from "../logged-command.ts";

/** Tells a derived ID from a random one at a glance. */
const DERIVED_PREFIX = "ca11";

function keptCaller(caller: Caller | undefined): KeptCaller {
  const names = caller?.names;
  return {
    $typeName: "inverta.review.v1.KeptCaller",
    session: caller?.session ?? 0,
    job: names?.job ?? "",
    user: names?.user ?? "",
    application: names?.application ?? "",
    program: names?.program ?? "",
  };
}

/** A copy, because the event's bytes would keep its whole batch in memory. Literals are quicker than `create`. */
export function keepCall(command: LoggedCommand): KeptCall {
  const { batch, event } = command;
  const conflict = event.holdConflict;
  return {
    $typeName: "inverta.review.v1.KeptCall",
    traceId: event.traceId,
    database: batch.database,
    nucleus: Number(batch.nucleus),
    sequence: command.sequence,
    endMicros: command.timeMicros,
    command: event.command,
    file: event.file,
    isn: event.isn,
    response: event.response,
    queueMicros: event.queueMicros,
    durationMicros: event.durationMicros,
    readWaitMicros: event.readWaitMicros,
    commitWaitMicros: event.commitWaitMicros,
    caller: keptCaller(command.caller),
    hold: conflict && {
      $typeName: "inverta.review.v1.KeptHold",
      waitMicros: conflict.waitMicros,
      startMicros: conflict.startMicros,
      file: conflict.file,
      isn: conflict.isn,
      holder: keptCaller(holderOf(command)),
    },
  };
}

export function slownessOf(call: KeptCall | undefined): number {
  return call ? call.queueMicros + call.durationMicros : -1;
}

/** The call's own, or else one made of its database, run and sequence. */
export function traceIdOf({ traceId, database, nucleus, sequence }: KeptCall): string {
  if (traceId) return traceId;
  const digits = hexOfNumber(database, 4) + hexOfNumber(nucleus, 10) + hexOfNumber(sequence, 14);
  return DERIVED_PREFIX + digits.toLowerCase();
}
