// The spans of a call. None quotes a buffer, the additions or a response's message, which may hold secrets.
import { Response, type ResponseError } from "@inverta/call";
import type { Arrival } from "@inverta/call-server";
import { databaseAttributes, endSpan, rpcAttributes, startSpan } from "@inverta/service";
import { type Attributes, type Span, SpanKind } from "@opentelemetry/api";
import type { CallContext } from "../calls/call-context.ts";
import type { Claim } from "../holds/hold-queue.ts";
import type { Caller } from "../sessions/caller.ts";

export function startCallSpan(context: CallContext, { method }: Arrival): Span | undefined {
  const name = context.command ? context.call.command : "unknown command";
  const span = startSpan(name, { parent: context.call.traceparent, kind: SpanKind.SERVER });
  return span?.setAttributes(rpcAttributes("grpc", `inverta.call.v1.DirectCallService/${method}`));
}

export function endCallSpan(span: Span, context: CallContext, failure: ResponseError | undefined): void {
  const { nucleus, call, result, fileNumber } = context;
  span.setAttributes({
    ...databaseAttributes({
      system: "adabas",
      namespace: nucleus.database,
      operation: context.commandCode,
      collection: fileNumber || undefined,
      status: failure?.response ?? 0,
    }),
    // An Adabas response travels in a reply that gRPC counts as a success.
    "rpc.status_code": "OK",
    ...(fileNumber > 0 && { "inverta.file": fileNumber, "inverta.isn": result.isn ?? call.isn }),
    ...callerAttributes("inverta", context.caller),
  });
  endWith(span, failure?.response === Response.endOfFile ? undefined : failure);
}

/** It links to the trace in which the holder took the record, or else last changed something. */
export function startHoldWaitSpan(parent: string, blocker: Claim): Span | undefined {
  const { hold, holder } = blocker;
  return startSpan("hold wait", {
    parent,
    links: [blocker.traceparent ?? holder.session.transaction.traceparent],
    attributes: {
      "inverta.file": hold.file,
      "inverta.isn": hold.isn,
      ...callerAttributes("inverta.holder", holder.session.caller),
    },
  });
}

export function endWith(span: Span | undefined, failure: ResponseError | undefined): void {
  if (failure) span?.setAttribute("inverta.subcode", failure.subcode);
  endSpan(span, failure && `response ${failure.response}`, failure?.response.toString());
}

function callerAttributes(prefix: string, { session, userId, names }: Caller): Attributes {
  const { job, user, application, program } = names;
  const given = Object.entries({ session, etid: userId, job, user, application, program });
  return Object.fromEntries(
    given.filter(([, value]) => value).map(([key, value]) => [`${prefix}.${key}`, value]),
  );
}
