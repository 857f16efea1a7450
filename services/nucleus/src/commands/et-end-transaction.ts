import { Response, ResponseError } from "@inverta/call";
import type { ByteString } from "@inverta/encoding";
import { commandIdOf } from "../sessions/command-ids.ts";
import type { CallContext } from "./call-context.ts";

const etDataBytesMax = 2000;

/** ET. The reply and the release of holds come only once the commit is durable. */
export async function endTransaction(context: CallContext): Promise<void> {
  refuseAccessOnly(context, 2);
  await commit(context, false);
}

/** CL commits too. */
export async function close(context: CallContext): Promise<void> {
  await commit(context, true);
  context.nucleus.users.close(context.session);
}

/** BT. */
export function backOutTransaction(context: CallContext): void {
  refuseAccessOnly(context, 21);
  context.nucleus.transactions.backOut(context.session.transaction);
}

async function commit(context: CallContext, closesSession: boolean): Promise<void> {
  const { nucleus, session, result, traceparent } = context;
  const logged = await nucleus.transactions.commit(session, {
    etData: etDataOf(context),
    closesSession,
    traceparent,
  });
  nucleus.transactions.releaseHolds(session.transaction);
  if (logged) context.workIos++;
  result.commandId = commandIdOf(logged ? session.sequence : 0);
}

function etDataOf({ call }: CallContext): ByteString | undefined {
  if (call.option2 !== "E") return undefined;
  const [{ record }] = call.bufferSets;
  if (record.length <= etDataBytesMax) return record;
  throw new ResponseError(Response.recordBufferTooLong, `ET data may have ${etDataBytesMax} bytes`, {
    buffer: "R",
  });
}

function refuseAccessOnly({ call, session }: CallContext, subcode: number): void {
  if (!session.profile?.fileList.accessOnly) return;
  throw new ResponseError(
    Response.invalidCommand,
    `${call.command} is not for a user who opened with ACC alone`,
    { subcode },
  );
}
