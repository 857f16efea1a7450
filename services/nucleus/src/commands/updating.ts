import type { FormatBuffer, RecordValues } from "@inverta/record";
import { changeRecord, completed, type RecordChange } from "../updates/change-record.ts";
import { changeUnderConstraints } from "../updates/constraints.ts";
import type { CallContext } from "./call-context.ts";
import { commit } from "./et-end-transaction.ts";
import { inBufferSet } from "./formats.ts";

/** The record with the call's record buffers applied. */
export function applyBuffers(
  { call, encoding }: CallContext,
  formats: FormatBuffer[],
  record: RecordValues,
): RecordValues {
  return formats.reduce(
    (updated, format, index) =>
      inBufferSet(index, () => format.update(updated, call.bufferSets[index]?.record ?? "", encoding)),
    record,
  );
}

/** Makes an update command's change with all that follows from it, or changes nothing. */
export async function applyChange(context: CallContext, requested: RecordChange): Promise<void> {
  const { nucleus, session, result } = context;
  const change = completed(context, requested);
  const stepCount = session.transaction.steps.length;
  const constrained = nucleus.files.relations.isConstrained(change.file.number);
  try {
    const { isn, compressedLength } = await (constrained ? changeUnderConstraints : changeRecord)(
      context,
      change,
    );
    result.isn = isn;
    result.compressedLength = compressedLength;
  } catch (error) {
    if (constrained) nucleus.transactions.undo(session.transaction, (_, index) => index >= stepCount);
    throw error;
  }
}

/** An exclusive user without UPD has no transactions, so each of its updates commits by itself. */
export function runUpdate(
  context: CallContext,
  update: (context: CallContext) => Promise<void>,
): Promise<void> {
  const { nucleus, session } = context;
  if (session.profile?.fileList.userType !== "exclusive") return update(context);
  return update(context).then(async () => {
    await commit(context);
    nucleus.transactions.finish(session);
  });
}
