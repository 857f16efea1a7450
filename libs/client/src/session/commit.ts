import { Response } from "@inverta/call";
import type { Reply } from "../api/call.ts";
import { responseError } from "../failures.ts";
import { type Conversation, isLoss } from "./conversation.ts";

/** ET. Resolves only if the transaction is known to have committed. */
export async function commit(conversation: Conversation): Promise<void> {
  const { work, sequence, userId } = conversation;
  conversation.link.checkNotEnded();
  if (work === "none") return;
  const reply = await conversation.once({ command: "ET" });
  if (reply.response === Response.ok) return;
  if (reply.response !== Response.connectionLost) {
    await backOut(conversation);
    throw responseError("commit", reply, isLoss(reply) ? { code: "backed-out" } : {});
  }
  if (work === "holds") return;
  if (userId === undefined) throw unknownOutcome(reply, "a session with a userId would find out");
  const opened = await conversation.reopen().catch((error: Error) => {
    throw unknownOutcome(reply, `asking failed: ${error.message}`);
  });
  if (opened.response !== Response.ok) throw unknownOutcome(reply, `asking failed: ${opened.message}`);
  if (conversation.sequence === sequence + 1) return;
  if (conversation.sequence !== sequence)
    throw unknownOutcome(reply, `another session has used the user ID ${userId} since`);
  const cause = "the connection broke before the transaction was logged, so it was backed out";
  throw responseError("commit", reply, { code: "backed-out", cause });
}

/** BT. Whatever keeps it from being answered backs the transaction out as well. */
export async function backOut(conversation: Conversation): Promise<void> {
  if (conversation.work !== "none" && !conversation.link.hasEnded) await conversation.once({ command: "BT" });
}

function unknownOutcome(reply: Reply, remark: string): Error {
  const cause = `the connection broke before the reply to ET, so the transaction may or may not have committed; ${remark}`;
  return responseError("confirm the commit", reply, { code: "outcome-unknown", cause });
}
