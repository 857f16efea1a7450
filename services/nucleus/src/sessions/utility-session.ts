// A session in which the nucleus itself makes a utility's changes, as an ordinary transaction.
import { Code, ConnectError } from "@connectrpc/connect";
import { ResponseError } from "@inverta/call";
import type { Call } from "@inverta/call-server";
import { activeTraceparent, type Caller } from "@inverta/service";
import { CallContext } from "../calls/call-context.ts";
import { requestHold } from "../calls/holding.ts";
import type { OpenFile } from "../files/open-file.ts";
import type { Claim } from "../holds/hold-queue.ts";
import type { Nucleus } from "../nucleus.ts";

export interface UtilityRun {
  nucleus: Nucleus;
  caller: Caller;
  signal: AbortSignal;
  /** In place of the session's own. */
  identity?: string;
}

const holdWaitMsMax = 30_000;

/** What `work` has not committed is backed out. A ResponseError that comes out is an active nucleus's refusal. */
export async function inUtilitySession<Result>(
  { nucleus, caller, signal, identity }: UtilityRun,
  work: (context: CallContext) => Promise<Result>,
): Promise<Result> {
  signal.throwIfAborted();
  if (!nucleus.isActive)
    throw new ConnectError(`database ${nucleus.database} is no longer active here`, Code.Unavailable);
  const session = nucleus.users.add();
  if (session instanceof ResponseError) throw new ConnectError(session.message, Code.ResourceExhausted);
  Object.assign(session, {
    identity: identity ?? session.identity,
    rights: caller,
    securityUser: caller.name,
    running: true,
  });
  const arrival = { method: "Call", timeMs: performance.now(), routeMicros: 0, traceparent: "" } as const;
  // Holds, changes and commits take nothing else from their call.
  const context = new CallContext(nucleus, session, { command: "A1" } as Call, undefined, arrival);
  context.traceparent = activeTraceparent();
  const stop = (): void => nucleus.users.interrupt(session, "stopped");
  signal.addEventListener("abort", stop);
  try {
    await nucleus.operator.suspension.wait(session);
    session.writing = true;
    return await work(context);
  } catch (error) {
    signal.throwIfAborted();
    if (error instanceof ResponseError && !nucleus.isActive)
      throw new ConnectError(error.message, Code.Unavailable);
    throw error;
  } finally {
    signal.removeEventListener("abort", stop);
    context.finish();
    session.running = session.writing = false;
    nucleus.users.end(session);
  }
}

/** The caller gives the claim back. If another user keeps the record too long, it says so instead. */
export async function holdForUtility(
  context: CallContext,
  file: OpenFile,
  isn: number,
): Promise<Claim | string> {
  const granted = requestHold(context, file, isn, { exclusive: true, until: "transaction", wait: true });
  if (!(granted instanceof Promise)) return granted;
  let isOverdue = false;
  const timer = setTimeout(() => {
    isOverdue = true;
    context.nucleus.users.interrupt(context.session, "transactionTime");
  }, holdWaitMsMax);
  const overdue = `another user has held ISN ${isn} of file ${file.number} for ${holdWaitMsMax / 1000} seconds`;
  return granted
    .catch((error: unknown) => (isOverdue ? overdue : Promise.reject(error)))
    .finally(() => clearTimeout(timer));
}
