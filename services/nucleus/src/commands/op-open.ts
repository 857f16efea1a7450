import { parseOpenBuffer, Response, ResponseError } from "@inverta/call";
import { commandIdOf } from "@inverta/call-server";
import { isApplyUserId } from "@inverta/store";
import type { CallContext } from "../calls/call-context.ts";
import { checkRights } from "../protection/rights.ts";
import { backoutResponse } from "../sessions/backout-causes.ts";
import { FileList, isExclusive } from "../sessions/file-list.ts";
import { isUserId, storedUserData } from "./re-read-et-data.ts";

/** Version, release, maintenance level and patch, and then architecture, platform and nucleus ID, as clients read them. */
const announcements = {
  open: { version: 0x07_00_00_00, platform: 0x21_02_00_00 },
  mainframe: { version: 0x08_02_00_00, platform: 0x04_00_00_00 },
};

/** OP. */
export async function open(context: CallContext): Promise<void> {
  const { call, nucleus, session, result } = context;
  if (session.transaction.isOpen) throw backoutResponse("openInTransaction", nucleus.edition);
  const [{ record, recordSize }] = call.bufferSets;
  const request = parseOpenBuffer(record);
  const userId = call.additions1;
  if (!isUserId(userId))
    throw new ResponseError(Response.openBufferSyntax, "the user ID in additions 1 must be printable ASCII");
  if (isApplyUserId(userId))
    throw new ResponseError(Response.openBufferSyntax, `the user ID ${userId} is reserved for applies`);
  if (userId) await nucleus.inDoubt.waitFor(userId);
  const fileList = new FileList(request.accessLists, call.option1 === "R");
  const missing =
    call.option1 === "R" ? fileList.usages.keys().find((file) => !nucleus.files.get(file)) : undefined;
  if (missing !== undefined)
    throw new ResponseError(Response.openConflict, `there is no file ${missing}`, { subcode: 1 });
  for (const [file, usage] of fileList.usages) {
    // Otherwise any token could keep a file from its users.
    if (isExclusive(usage)) checkRights(context, file, "update");
    nucleus.operator.locks.checkOpen(file, usage);
  }
  const limit = (seconds: number): number => Math.min(seconds, nucleus.settings.openSecondsMax);
  const stored = nucleus.operator.profiles.of(userId);
  nucleus.users.open(session, {
    userId,
    encoding: request,
    fileList,
    savepoints: context.hasOption("S"),
    inactivitySeconds: limit(call.isnLowerLimit) || (stored?.inactivitySeconds ?? 0),
    transactionSeconds: limit(call.isnQuantity) || (stored?.transactionSeconds ?? 0),
    stored,
  });
  await nucleus.operator.locks.opened(fileList);

  const user = userId ? await storedUserData(context, userId) : undefined;
  session.sequence = user && !user.closed ? user.sequence : 0;
  session.etData = user?.etData ?? "";
  result.commandId = commandIdOf(session.sequence);
  result.isnQuantity = announcements[nucleus.edition].version;
  result.isnLowerLimit = announcements[nucleus.edition].platform;
  if (call.option2 === "E") result.records = [session.etData.slice(0, recordSize)];
}
