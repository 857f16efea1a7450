import { Code, ConnectError } from "@connectrpc/connect";
import type { LoggedChanges } from "@inverta/api/nucleus/v1/undo";
import type { RecordChange as LoggedChange } from "@inverta/api/plog/v1/log_entry";
import { ResponseError } from "@inverta/call";
import { toByteString } from "@inverta/encoding";
import type { RecordValues } from "@inverta/record";
import { activeTraceparent, type Caller } from "@inverta/service";
import { MissingChunkError } from "@inverta/store";
import type { Call } from "../calls/call.ts";
import { CallContext } from "../calls/call-context.ts";
import { requestHold } from "../calls/holding.ts";
import { commit } from "../commands/et-end-transaction.ts";
import type { OpenFile } from "../files/open-file.ts";
import type { Claim } from "../holds/hold-queue.ts";
import type { Nucleus } from "../nucleus.ts";
import { changeRecord, readStored } from "../updates/change-record.ts";
import { EarlierValues } from "./earlier-values.ts";
import { brokenReference, type Reversal } from "./references.ts";

interface Run {
  nucleus: Nucleus;
  caller: Caller;
  overwrite: boolean;
  signal: AbortSignal;
}

const holdWaitMsMax = 30_000;

/** Reverses a transaction's changes in one of its own, or changes nothing and returns why. */
export async function undoTransaction(
  run: Run,
  { position, changes }: LoggedChanges,
): Promise<string | undefined> {
  const { nucleus, caller, signal } = run;
  signal.throwIfAborted();
  if (!nucleus.isActive)
    throw new ConnectError(`database ${nucleus.database} is no longer active here`, Code.Unavailable);
  const session = nucleus.users.add();
  if (session instanceof ResponseError) throw new ConnectError(session.message, Code.ResourceExhausted);
  // The log keeps a transaction's session, and so tells a later backout what has been undone.
  Object.assign(session, {
    identity: `backout:${position}`,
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
    const reversals: Reversal[] = [];
    for (const change of changes.toReversed()) {
      const reversal = await reverse(context, change, run.overwrite);
      if (typeof reversal === "string") return reversal;
      if (nucleus.files.relations.isConstrained(change.file)) reversals.push(reversal);
    }
    const broken = await brokenReference(context, reversals);
    if (broken) return broken;
    context.proceed();
    await commit(context);
    nucleus.transactions.finish(session);
    return undefined;
  } catch (error) {
    signal.throwIfAborted();
    if (error instanceof MissingChunkError) return "a large value that it changed is no longer kept";
    if (error instanceof ResponseError && nucleus.isActive) return error.message;
    throw error instanceof ResponseError ? new ConnectError(error.message, Code.Unavailable) : error;
  } finally {
    signal.removeEventListener("abort", stop);
    context.finish();
    session.running = session.writing = false;
    nucleus.users.end(session);
  }
}

async function reverse(
  context: CallContext,
  change: LoggedChange,
  overwrite: boolean,
): Promise<Reversal | string> {
  const { nucleus, session } = context;
  const [file, isn] = [context.otherFile(change.file), Number(change.isn)];
  nucleus.operator.checkUtility(file.number);
  nucleus.users.checkNotExclusive(session, file.number, true);
  const target = await hold(context, file, isn);
  if (!target)
    return `another user has held ISN ${isn} of file ${file.number} for ${holdWaitMsMax / 1000} seconds`;
  try {
    target.lasting = true;
    const before = await readStored(context, file, isn);
    const values = new EarlierValues(context, file);
    const isUnchanged = await values.areSame(recordIn(nucleus, file, change.after), before?.record);
    if (!isUnchanged && !overwrite) return `ISN ${isn} of file ${file.number} has been changed since`;
    const earlier = recordIn(nucleus, file, change.before);
    const after = earlier && (await values.revived(earlier));
    if (before || after) await changeRecord(context, { file, target, before, after });
    return { file, isn, before: before?.record };
  } finally {
    nucleus.holds.giveBack(target);
  }
}

/** Undefined if the wait is over. */
async function hold(context: CallContext, file: OpenFile, isn: number): Promise<Claim | undefined> {
  const granted = requestHold(context, file, isn, { exclusive: true, until: "transaction", wait: true });
  if (!(granted instanceof Promise)) return granted;
  let isOverdue = false;
  const timer = setTimeout(() => {
    isOverdue = true;
    context.nucleus.users.interrupt(context.session, "transactionTime");
  }, holdWaitMsMax);
  return granted
    .catch((error: unknown) => (isOverdue ? undefined : Promise.reject(error)))
    .finally(() => clearTimeout(timer));
}

/** System fields stay as the image has them, but a hyperdescriptor may be younger than it. */
function recordIn(
  { hyperExits: exits }: Nucleus,
  { layout, number }: OpenFile,
  image: Uint8Array,
): RecordValues | undefined {
  if (image.length === 0) return undefined;
  const record = layout.decompress(toByteString(image));
  if (layout.hyperExitNumbers.length === 0) return record;
  return layout.complete(record, { file: number, before: undefined, system: undefined, valuesMax: 1, exits });
}
