import { Response, ResponseError } from "@inverta/call";
import { quoteInput } from "@inverta/encoding";
import { endSpan, isConnectionLost, startSpan, traceparentOf } from "@inverta/service";
import { type Span, SpanKind } from "@opentelemetry/api";
import { type Command, commands } from "../commands/command-table.ts";
import type { Nucleus } from "../nucleus.ts";
import { backoutResponse } from "../sessions/backout-causes.ts";
import type { Session } from "../sessions/session.ts";
import type { Call, Outcome } from "./call.ts";
import { CallContext } from "./call-context.ts";
import { checkCall } from "./call-rules.ts";

/** Responses that come with results. After any other, the caller's control block and buffers stay as they were. */
const partlyDone = new Set<number>([Response.partlyDone, Response.subcommandFailed]);

/** Runs one call of a session. Rejects only if a commit's outcome is unknown, which no response code can say. */
export async function execute(nucleus: Nucleus, session: Session, call: Call): Promise<Outcome> {
  if (session.running)
    return refused(
      new ResponseError(Response.callInProgress, "the session's previous call is still running"),
    );
  session.running = true;
  const startedMs = performance.now();
  const command = commands.get(call.command);
  const span = startSpan(command ? call.command : "unknown command", {
    parent: call.traceparent,
    kind: SpanKind.SERVER,
  });
  const context = new CallContext(nucleus, session, call);
  context.traceparent = traceparentOf(span);

  let failure: ResponseError | undefined;
  let started = false;
  try {
    const runnable = admit(context, command);
    started = true;
    await runnable.run(context);
  } catch (error) {
    if (!(error instanceof ResponseError) && context.wroteLog) {
      endSpan(span, error);
      throw error;
    }
    failure = responseTo(nucleus, error, call);
  } finally {
    context.finish();
  }
  // What was read while the lease ran out may already be out of date.
  if (started && !context.wroteLog && !nucleus.isActive) failure = notActive(nucleus.database);
  if (failure) backOutIfRequired(nucleus, session, failure);

  const endedMs = performance.now();
  nucleus.users.callEnded(session, endedMs);
  const durationMicros = Math.round((endedMs - startedMs) * 1000);
  const outcome = {
    result: failure && !partlyDone.has(failure.response) ? {} : context.result,
    failure,
    durationMicros,
  };
  nucleus.commandLog.add(context, command, outcome, span?.spanContext().traceId);
  if (span) finishSpan(span, context, failure);
  return outcome;
}

export function refused(failure: ResponseError): Outcome {
  return { result: {}, failure, durationMicros: 0 };
}

export function notActive(database: number): ResponseError {
  return new ResponseError(Response.databaseNotActive, `database ${database} is not active here`);
}

function admit({ nucleus, session, call }: CallContext, command: Command | undefined): Command {
  if (!nucleus.isActive) throw notActive(nucleus.database);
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

function finishSpan(
  span: Span,
  { nucleus, call, result }: CallContext,
  failure: ResponseError | undefined,
): void {
  span.setAttributes({
    "db.system.name": "adabas",
    "db.namespace": String(nucleus.database),
    "db.response.status_code": String(failure?.response ?? 0),
    "inverta.file": call.file,
    "inverta.isn": result.isn ?? call.isn,
  });
  // The message may quote a value from the caller's buffers.
  const isFault = failure && failure.response !== Response.endOfFile;
  endSpan(span, isFault ? `response ${failure.response}` : undefined);
}
