import { create } from "@bufbuild/protobuf";
import { type DirectCall, DirectCallSchema, type DirectReply } from "@inverta/api/call/v1/direct_call";
import { ResponseError } from "@inverta/call";
import type { Call } from "../commands/call.ts";
import { execute, notActive, refused } from "../commands/execute.ts";
import type { Nucleus } from "../nucleus.ts";
import type { Session } from "../sessions/session.ts";
import { callFromMessage, replyToMessage } from "./call-messages.ts";
import type { Parts } from "./parts.ts";

/** Runs a call in the session that `sessionIn` finds or starts. Rejects only if a commit's outcome is unknown. */
export async function answer(
  parts: Parts,
  message: DirectCall = create(DirectCallSchema),
  sessionIn: (nucleus: Nucleus) => Session,
): Promise<DirectReply> {
  const nucleus = parts.nucleus();
  let call: Call;
  let session: Session;
  try {
    call = callFromMessage(message);
    const database = call.database || parts.database;
    if (!nucleus || nucleus.signal.aborted || database !== parts.database) throw notActive(database);
    session = sessionIn(nucleus);
  } catch (error) {
    if (error instanceof ResponseError) return replyToMessage(message, refused(error));
    throw error;
  }
  return replyToMessage(message, await execute(nucleus, session, call));
}

export const unknownOutcome = "the nucleus stopped during a commit, which may or may not have taken effect";
