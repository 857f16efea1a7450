import { create } from "@bufbuild/protobuf";
import {
  type ClientNames,
  type DirectCall,
  DirectCallSchema,
  type DirectReply,
} from "@inverta/api/call/v1/direct_call";
import { Response, ResponseError } from "@inverta/call";
import type { Call, Outcome } from "../calls/call.ts";
import { execute, notActive, refused } from "../calls/execute.ts";
import type { Nucleus } from "../nucleus.ts";
import type { Session } from "../sessions/session.ts";
import { callFromMessage, replyToMessage } from "./call-messages.ts";
import type { Parts } from "./parts.ts";
import { RawExchange } from "./raw-messages.ts";

const nameCharactersMax = 64;
const validName = new RegExp(`^\\P{Cc}{0,${nameCharactersMax}}$`, "u");

/** Runs a call in the session that `sessionIn` finds or starts. Rejects only if a commit's outcome is unknown. */
export async function answer(
  parts: Parts,
  message: DirectCall = create(DirectCallSchema),
  sessionIn: (nucleus: Nucleus) => Session,
): Promise<DirectReply> {
  const nucleus = parts.nucleus();
  const raw = message.raw && new RawExchange(message.raw);
  const replyWith = (outcome: Outcome): DirectReply =>
    raw ? raw.reply(outcome, nucleus?.edition ?? "open") : replyToMessage(message, outcome);
  let call: Call;
  let session: Session;
  try {
    call = raw ? raw.call(message.traceparent) : callFromMessage(message);
    const names = message.names && checkedNames(message.names);
    const database = call.database || parts.database;
    if (!nucleus || nucleus.signal.aborted || database !== parts.database) throw notActive(database);
    session = sessionIn(nucleus);
    if (names && !session.running) session.names = names;
  } catch (error) {
    if (error instanceof ResponseError) return replyWith(refused(error));
    throw error;
  }
  return replyWith(await execute(nucleus, session, call));
}

export const unknownOutcome = "the nucleus stopped during a commit, which may or may not have taken effect";

function checkedNames({ job, user }: ClientNames): Session["names"] {
  for (const [kind, name] of Object.entries({ job, user })) {
    if (validName.test(name)) continue;
    const message = `the ${kind} name may have ${nameCharactersMax} characters, and no control character`;
    throw new ResponseError(Response.invalidCommand, message);
  }
  return { job, user };
}
