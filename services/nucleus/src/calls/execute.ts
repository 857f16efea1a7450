import { Response, ResponseError } from "@inverta/call";
import type { Arrival, Call, Outcome } from "@inverta/call-server";
import { quoteInput } from "@inverta/encoding";
import { NewerImageError } from "@inverta/record";
import {
  endSpan,
  isConnectionLost,
  parseTraceparent,
  traceparentOf,
  withTraceparent,
} from "@inverta/service";
import type { Span } from "@opentelemetry/api";
import { type Command, commands } from "../commands/command-table.ts";
import { completePrepared } from "../commands/et-end-transaction.ts";
import { endCallSpan, startCallSpan } from "../measures/spans.ts";
import type { Nucleus } from "../nucleus.ts";
import { backoutResponse } from "../sessions/backout-causes.ts";
import type { Session } from "../sessions/session.ts";
import { account, refused } from "./accounting.ts";
import { CallContext } from "./call-context.ts";
import { checkCall, clearance } from "./call-rules.ts";

/** Responses that come with results. After any other, the caller's control block and buffers stay as they were. */
const partlyDone = new Set<number>([Response.partlyDone, Response.subcommandFailed]);

/** Runs one call of an idle session. Rejects only if a commit's outcome is unknown, which no response code can say. */
export function execute(nucleus: Nucleus, session: Session, call: Call, arrival: Arrival): Promise<Outcome> {
  const context = new CallContext(nucleus, session, call, commands.get(call.command), arrival);
  const span = startCallSpan(context, arrival);
  context.traceparent = traceparentOf(span);
  // Log lines name the trace even if it is not sampled.
  const traceparent = context.traceparent ?? (parseTraceparent(call.traceparent) && call.traceparent);
  return traceparent ? withTraceparent(traceparent, () => run(context, span)) : run(context, span);
}

/** Counts a call that does not run, and leaves its session as it is. */
export function refuse(
  nucleus: Nucleus,
  session: Session,
  call: Call,
  arrival: Arrival,
  failure: ResponseError,
): Outcome {
  const context = new CallContext(nucleus, session, call, commands.get(call.command), arrival);
  const span = startCallSpan(context, arrival);
  context.traceparent = traceparentOf(span);
  const outcome = refused(failure);
  const timedCall = account(context, outcome, context.startedMs);
  if (!session.running) session.timedCall = timedCall;
  if (span) endCallSpan(span, context, failure);
  return outcome;
}

async function run(context: CallContext, span: Span | undefined): Promise<Outcome> {
  const { nucleus, session, call } = context;
  const { meters } = nucleus;
  session.running = true;
  session.lastCommand = context.commandCode;
  session.lastFile = context.fileNumber;
  session.callStartedMs = context.startedMs;
  session.timedCall = undefined;
  const bytes = bytesOf(call);
  meters.commandQueue.add(1, bytes);
  context.thread = meters.takeThread();

  let failure: ResponseError | undefined;
  let started = false;
  try {
    if (!nucleus.isActive) throw notActive(nucleus.database);
    if (call.routing?.completes) await completePrepared(context, call.routing.completes);
    else {
      const runnable = admit(context);
      const waiting = clearance(context);
      if (waiting) await waiting;
      started = true;
      const running = runnable.run(context);
      if (running) await running;
    }
  } catch (error) {
    if (!(error instanceof ResponseError) && context.wroteLog) {
      endSpan(span, error);
      throw error;
    }
    failure = responseTo(nucleus, error, call);
  } finally {
    context.finish();
    meters.freeThread(context.thread);
    meters.commandQueue.add(-1, -bytes);
  }
  // What was read while the lease ran out may already be out of date.
  if (started && !context.wroteLog && !nucleus.isActive) failure = notActive(nucleus.database);
  if (failure) backOutIfRequired(nucleus, session, failure);

  const endedMs = performance.now();
  nucleus.users.callEnded(session, endedMs);
  const outcome = {
    result: failure && !partlyDone.has(failure.response) ? {} : context.result,
    failure,
    durationMicros: Math.round((endedMs - context.startedMs) * 1000),
  };
  session.timedCall = account(context, outcome, endedMs);
  if (span) endCallSpan(span, context, failure);
  return outcome;
}

function bytesOf({ bufferSets, search, values, isns }: Call): number {
  let bytes = search.length + values.length + isns.length;
  for (const { format, record } of bufferSets) bytes += format.length + record.length;
  return bytes;
}

export function notActive(database: number): ResponseError {
  return new ResponseError(Response.databaseNotActive, `database ${database} is not active here`);
}

function admit({ nucleus, session, call, command }: CallContext): Command {
  const { backedOut } = session;
  session.backedOut = undefined;
  if (backedOut) throw backedOut;
  if (command) return checkCall(nucleus, session, call, command);
  throw new ResponseError(Response.invalidCommand, `there is no command ${quoteInput(call.command)}`, {
    subcode: 1,
  });
}

function responseTo(nucleus: Nucleus, error: unknown, { command, file }: Call): ResponseError {
  if (error instanceof ResponseError) return error;
  if (isConnectionLost(error) || !nucleus.isActive) {
    return new ResponseError(
      Response.databaseNotActive,
      `database ${nucleus.database} cannot reach PostgreSQL`,
    );
  }
  nucleus.log.error({ err: error, command, file }, "a call failed");
  if (error instanceof NewerImageError) return new ResponseError(Response.ioError, error.message);
  return new ResponseError(Response.ioError, "the call failed inside the nucleus; its log has the cause");
}

/**
 * Programs take 148 to mean that their transaction is gone, and may start it again. So it must be gone, and
 * a program that goes on instead is told.
 */
function backOutIfRequired(nucleus: Nucleus, session: Session, { response }: ResponseError): void {
  const lost = response === Response.databaseNotActive || response === Response.ioError;
  if (lost && session.transaction.isOpen) session.backedOut = backoutResponse("restart", nucleus.edition);
  if (lost || response === Response.backedOut) nucleus.transactions.backOut(session);
}
