import { Response, ResponseError } from "@inverta/call";
import type { CallContext } from "../calls/call-context.ts";
import type { FileView } from "../calls/file-view.ts";
import { targetOf, withTarget } from "../updates/update-target.ts";
import { applyChange } from "../updates/updating.ts";

/** E1 and E4. */
export async function erase(context: CallContext): Promise<void> {
  const file = context.file(true);
  if (context.call.isn === 0 && context.call.option2 !== "V") return refresh(context, file);
  await withTarget(context, file, await targetOf(context, file), (target, before) =>
    applyChange(context, {
      file: file.memberOf(target.hold.isn),
      guard: file.guard,
      target,
      before,
      after: undefined,
    }),
  );
}

/** ISN 0 empties the file at once, outside any transaction. */
async function refresh(context: CallContext, { file, guard }: FileView): Promise<void> {
  const { call, nucleus, session } = context;
  const refuse = (subcode: number, cause: string): never => {
    throw new ResponseError(Response.refreshRefused, `ISN 0 would empty file ${file.number}, but ${cause}`, {
      subcode,
    });
  };
  if (!file.parameters.programRefresh) refuse(1, "the file was not defined with program refresh");
  if (file.parameters.expandedAnchor) refuse(1, "it is part of an expanded file");
  if (guard && !guard.reachesAll) refuse(1, "the call may not change all of its records");
  if (call.commandId) refuse(1, "that needs a blank command ID");
  if (session.transaction.isOpen) refuse(2, "this session's transaction is open");
  if (file.locked || nucleus.holds.heldInFile(file.number) > 0) refuse(3, "another user is working on it");
  const reference = nucleus.files.relations.referenceFromOutside(file.number);
  if (reference) {
    const message = `file ${file.number} cannot be emptied, since ${reference}`;
    throw new ResponseError(Response.referentialConstraint, message);
  }
  file.locked = true;
  const refreshing = nucleus.maintenance.refresh(file, () => {
    context.wroteLog = true;
    context.workIos++;
  });
  await context.waitForLog(refreshing);
}
