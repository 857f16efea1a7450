import { TLSSocket } from "node:tls";
import {
  type ContextValues,
  createContextKey,
  createContextValues,
  type HandlerContext,
} from "@connectrpc/connect";
import type { ConnectNodeAdapterOptions } from "@connectrpc/connect-node";
import { AdmittedCall, admittedKey } from "../access/admitted-call.ts";
import { callerKey } from "../access/caller.ts";
import { type Credentials, tokenIn } from "../access/credentials.ts";
import type { Gate } from "../access/gate.ts";
import { parseTraceparent } from "../tracing/trace-context.ts";
import { SERVICE_HEADER } from "./connect-to.ts";

type Request = Parameters<NonNullable<ConnectNodeAdapterOptions["contextValues"]>>[0];

const credentialsKey = createContextKey<Credentials>({ address: "" });

/** A handler's context has no socket, so what the gate needs of it is taken from the request. */
export function valuesOf({ socket, headers }: Request): ContextValues {
  const token = tokenIn(headers.authorization);
  const isVerified = token === undefined && socket instanceof TLSSocket && socket.authorized;
  const certificate = isVerified ? (socket.getPeerCertificate() ?? undefined) : undefined;
  return createContextValues().set(credentialsKey, {
    token,
    certificate,
    address: socket.remoteAddress ?? "",
  });
}

/** Rejects, or gives the handler its caller. */
export async function admit(gate: Gate, { method, requestHeader, values }: HandlerContext): Promise<void> {
  const credentials = values.get(credentialsKey);
  const traceId = parseTraceparent(requestHeader.get("traceparent") ?? undefined)?.traceId;
  const identity = await gate.admit(method, credentials, traceId);
  const isRoutine = identity === gate.identities.platform && requestHeader.has(SERVICE_HEADER);
  const call = new AdmittedCall({
    identity,
    method,
    address: credentials.address,
    isRoutine,
    auditor: gate.auditor,
  });
  values.set(callerKey, call).set(admittedKey, call);
}
