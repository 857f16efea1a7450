// Who blocks whom, as an operator sees it.
import type { MessageInitShape } from "@bufbuild/protobuf";
import type {
  HeldRecordSchema,
  ListHoldsRequest,
  ListHoldsResponseSchema,
  SessionSummarySchema,
} from "@inverta/api/nucleus/v1/operator";
import { parseTraceparent } from "@inverta/service";
import type { Nucleus } from "../nucleus.ts";
import type { Claim, Hold, Holder } from "./hold-queue.ts";

export const listedRecordsMax = 1000;
const listedRecordsDefault = 100;
const sessionsPerListMax = 100;
const sessionsMax = 5000;

export function listHolds(
  { holds, files }: Nucleus,
  { file, all, limit }: ListHoldsRequest,
): MessageInitShape<typeof ListHoldsResponseSchema> {
  const nowMs = performance.now();
  const waiters = [...holds.waiters].filter(({ hold }) => !file || hold.file === file);
  const contended = new Set(waiters.map(({ hold }) => hold));
  function* matching(): Generator<Hold> {
    yield* contended;
    if (all) for (const hold of holds.inFile(file)) if (!contended.has(hold)) yield hold;
  }

  const records: MessageInitShape<typeof HeldRecordSchema>[] = [];
  let sessions = 0;
  const summaries = (entries: readonly { holder: Holder; traceparent: string | undefined }[]) => {
    const listed = entries.slice(0, sessionsPerListMax);
    sessions += listed.length;
    return listed.map(({ holder, traceparent }) => summaryOf(holder, traceparent, nowMs));
  };
  for (const hold of matching()) {
    if (records.length >= (limit || listedRecordsDefault) || sessions >= sessionsMax) break;
    records.push({
      file: hold.file,
      fileName: files.get(hold.file)?.definition.name,
      isn: hold.isn,
      exclusive: hold.exclusive,
      holders: summaries(hold.claims),
      holderCount: hold.claims.length,
      waiters: summaries(hold.waiters),
      waiterCount: hold.waiters.length,
      rootBlockers: hold.waiters.length > 0 ? summaries(rootsOf(hold)) : [],
    });
  }
  const heldRecords = file ? holds.heldInFile(file) : holds.size;
  return {
    records,
    matchingRecords: all ? heldRecords : contended.size,
    heldRecords,
    waitingCalls: waiters.length,
  };
}

/** The claims at the ends of the chains of waits that lead on from this hold, one for each session. */
function rootsOf(start: Hold): Claim[] {
  const roots = new Map<Holder, Claim>();
  const chain = new Set([start]);
  // A set's iteration also visits what is added on the way.
  for (const { claims } of chain) {
    for (const claim of claims) {
      const { holder } = claim;
      if (holder.waiting) chain.add(holder.waiting.hold);
      else if (!roots.has(holder)) roots.set(holder, claim);
    }
  }
  return [...roots.values()];
}

export function summaryOf(
  { session, waiting, claims }: Holder,
  traceparent: string | undefined,
  nowMs: number,
): MessageInitShape<typeof SessionSummarySchema> {
  const { job, user, application, program, host, processId } = session.names;
  const since = (startedMs: number): bigint => BigInt(Math.round((nowMs - startedMs) * 1000));
  return {
    session: session.number,
    userId: session.profile?.userId,
    job,
    user,
    application,
    program,
    host,
    processId,
    transactionMicros:
      session.transaction.timer || claims.size > 0 ? since(session.transaction.startedMs) : 0n,
    idleMicros: session.running ? 0n : since(session.lastActiveMs),
    command: session.lastCommand,
    running: session.running,
    traceId: parseTraceparent(traceparent)?.traceId,
    wait: waiting && {
      file: waiting.hold.file,
      isn: waiting.hold.isn,
      exclusive: waiting.exclusive,
      micros: since(waiting.startedMs),
    },
  };
}
