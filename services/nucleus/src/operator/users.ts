import type { MessageInitShape } from "@bufbuild/protobuf";
import type {
  ListUsersRequest,
  ListUsersResponseSchema,
  UserSchema,
  UserSelection,
} from "@inverta/api/nucleus/v1/operator";
import { InputError } from "@inverta/encoding";
import { summaryOf } from "../holds/contention.ts";
import type { Nucleus } from "../nucleus.ts";
import type { Session } from "../sessions/session.ts";

const listedUsersMax = 1000;
const filesPerUserMax = 100;

export function listUsers(
  nucleus: Nucleus,
  { selection, limit }: ListUsersRequest,
): MessageInitShape<typeof ListUsersResponseSchema> {
  if (limit > listedUsersMax) throw new InputError(`the limit may be ${listedUsersMax} at most`);
  const chosen = selection ? selected(nucleus, selection) : [...nucleus.users.all];
  return {
    users: chosen.slice(0, limit || 100).map((session) => userOf(nucleus, session)),
    matchingUsers: chosen.length,
    allUsers: nucleus.users.size,
  };
}

export function stopUsers(
  nucleus: Nucleus,
  selection: UserSelection | undefined,
): { stopped: number; backedOut: number } {
  const isNamed = Boolean(selection?.sessions.length || selection?.job || selection?.userId);
  if (!selection || !(isNamed || selection.file || selection.idleSeconds))
    throw new InputError("say whom to stop: sessions, a job, a user ID, a file or an idle time");
  const chosen = selected(nucleus, selection).filter(
    ({ profile }) => isNamed || !profile?.fileList.usages.values().some((usage) => usage === "EXF"),
  );
  const backedOut = chosen.filter(({ transaction }) => transaction.isOpen).length;
  // Waiters go first, or they would get the records of holders who are stopped with them.
  for (const waits of [true, false]) {
    for (const session of chosen.filter(({ running }) => running === waits)) nucleus.users.stop(session);
  }
  return { stopped: chosen.length, backedOut };
}

function selected({ users }: Nucleus, selection: UserSelection): Session[] {
  const { job, userId, file, idleSeconds, activeSeconds, running, holding } = selection;
  const numbers = new Set(selection.sessions);
  const nowMs = performance.now();
  return [...users.all].filter((session) => {
    const idleMs = session.running ? 0 : nowMs - session.lastActiveMs;
    return (
      (numbers.size === 0 || numbers.has(session.number)) &&
      (!job || session.names.job === job) &&
      (!userId || session.profile?.userId === userId) &&
      (!file || session.fileList.usageOf(file) !== undefined) &&
      idleMs >= idleSeconds * 1000 &&
      (!activeSeconds || idleMs <= activeSeconds * 1000) &&
      (!running || session.running) &&
      (!holding || session.transaction.isOpen)
    );
  });
}

function userOf({ operator }: Nucleus, session: Session): MessageInitShape<typeof UserSchema> {
  const { transaction, fileList, running } = session;
  const nowMs = performance.now();
  return {
    summary: summaryOf(
      transaction.holder,
      transaction.holder.waiting?.traceparent ?? transaction.traceparent,
      nowMs,
    ),
    type: fileList.userType,
    token: session.securityUser,
    files: Object.fromEntries(
      fileList
        .files()
        .slice(0, filesPerUserMax)
        .map((file) => [file, fileList.usageOf(file) ?? "ACC"]),
    ),
    heldRecords: transaction.holder.claims.size,
    commandIds: session.commandIds.count,
    calls: BigInt(session.calls),
    priority: session.profile?.stored?.priority,
    file: session.lastFile,
    runningMicros: running ? BigInt(Math.round((nowMs - session.callStartedMs) * 1000)) : 0n,
    suspended: operator.suspension.waiting.has(session),
  };
}
