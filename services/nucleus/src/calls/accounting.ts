// What is noted of every call, whether it came alone, inside an MC, or was refused before it ran.
import type { ResponseError } from "@inverta/call";
import type { Outcome } from "@inverta/call-server";
import type { TimedCall } from "../command-log/command-log.ts";
import type { CallContext } from "./call-context.ts";

const endsUnit = new Set(["ET", "BT", "CL"]);

export function account(context: CallContext, outcome: Outcome, nowMs: number): TimedCall | undefined {
  const { nucleus, session, commandCode } = context;
  const { failure, durationMicros } = outcome;
  // Any other call keeps the user ID that it began with, so that CL has one too.
  if (commandCode === "OP") context.caller = session.caller;
  if (!failure && endsUnit.has(commandCode) && !context.hasOption("S")) session.steps.endUnit();
  nucleus.meters.userCommands++;
  session.calls++;
  nucleus.operator.usage.count(context, outcome);
  nucleus.metrics.countCall(commandCode, failure?.response ?? 0, durationMicros);
  return nucleus.commandLog.add(context, outcome, nowMs);
}

export function refused(failure: ResponseError): Outcome {
  return { result: {}, failure, durationMicros: 0 };
}
