import { Response, ResponseError } from "@inverta/call";
import { commandIdOf } from "@inverta/call-server";
import { nextUserId, readUserData, type UserData } from "@inverta/store";
import type { CallContext } from "../calls/call-context.ts";

/** RE: the session's own ET data; with option I that of the user in additions 1; with A, each user's in turn. */
export async function readEtData(context: CallContext): Promise<void> {
  const { call, nucleus, session, result } = context;
  let user: Partial<UserData> | undefined = session;
  if (call.option1 === "I") {
    user = isUserId(call.additions1) ? await storedUserData(context, call.additions1) : undefined;
  } else if (call.option1 === "A") {
    await context.flushBuffers();
    const query = nextUserId(nucleus.catalog.sql, nucleus.database, session.lastUserRead ?? "");
    const userId = await context.read("user data", nucleus.meters.query(query));
    session.lastUserRead = userId;
    if (userId === undefined) throw new ResponseError(Response.endOfFile, "no further user has ET data");
    user = await storedUserData(context, userId);
    result.additions1 = userId.padEnd(8);
  }
  const [{ recordSize }] = call.bufferSets;
  const data = user?.etData ?? "";
  result.commandId = commandIdOf(user?.sequence ?? 0);
  result.records = [data.slice(0, recordSize).padEnd(recordSize, context.encoding.codePage.blank)];
  if (data.length > recordSize && nucleus.edition === "open") {
    throw new ResponseError(Response.partlyDone, `the ET data has ${data.length} bytes, and was cut`, {
      buffer: "R",
    });
  }
}

/** As of the last acknowledged commit. */
export async function storedUserData(context: CallContext, userId: string): Promise<UserData | undefined> {
  const { catalog, database, meters, inDoubt } = context.nucleus;
  await inDoubt.waitFor(userId);
  await context.flushBuffers();
  return context.read("user data", meters.query(readUserData(catalog.sql, database, userId)));
}

export function isUserId(text: string): boolean {
  return !/[^ -~]/.test(text);
}
