import { Response, ResponseError, RoutingSubcode } from "@inverta/call";
import type { FormatBuffer, LargeObjectAccess, RecordValues } from "@inverta/record";
import type { CallContext } from "../calls/call-context.ts";
import type { FileView } from "../calls/file-view.ts";
import { inBufferSet } from "../calls/formats.ts";
import { updateLarge } from "../calls/large-values.ts";
import { commit } from "../commands/et-end-transaction.ts";
import { changeRecord, completed, type RecordChange } from "./change-record.ts";
import { changeUnderConstraints } from "./constraints.ts";

/** The record with the call's record buffers applied. */
export async function applyBuffers(
  context: CallContext,
  { file, guard }: FileView,
  formats: FormatBuffer[],
  record: RecordValues,
): Promise<RecordValues> {
  const { call, encoding } = context;
  let updated = record;
  for (const [index, format] of formats.entries()) {
    guard?.checkFields(format.fieldNames, "update");
    const update = (access?: LargeObjectAccess): RecordValues =>
      inBufferSet(index, () =>
        format.update(updated, call.bufferSets[index]?.record ?? "", encoding, access),
      );
    updated = format.needsAccess ? await updateLarge(context, file, update) : update();
  }
  return updated;
}

/** Makes an update command's change with all that follows from it, or changes nothing. */
export async function applyChange(context: CallContext, requested: RecordChange): Promise<void> {
  const { nucleus, session, result } = context;
  const { guard, before, after } = requested;
  const change = completed(
    context,
    guard ? { ...requested, after: guard.permitted(before?.record, after) } : requested,
  );
  checkPartitionBounds(context, change);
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

/** Only here is the whole record known, whatever the format buffer named. */
function checkPartitionBounds({ call }: CallContext, { file, before, after }: RecordChange): void {
  const bounds = call.routing?.bounds;
  if (!bounds || !after) return;
  const { field, above, upTo } = bounds;
  const key = file.layout.sortKey(field)?.keyOf(after);
  if (key !== undefined && (above === undefined || key > above) && (upTo === undefined || key <= upTo))
    return;
  const [subcode, message] = before
    ? [
        RoutingSubcode.wouldMove,
        `the new value of ${field} is not this partition's; delete the record and store it again`,
      ]
    : [RoutingSubcode.noPartition, `the value of ${field} is not this partition's`];
  throw new ResponseError(Response.notRouted, message, { subcode, field });
}

/** An exclusive user without UPD has no transactions, so each of its updates commits by itself. */
export function runUpdate(
  context: CallContext,
  update: (context: CallContext) => Promise<void>,
): Promise<void> {
  const { nucleus, session } = context;
  const { pauses } = nucleus.fileLocks;
  if (session.profile?.fileList.userType !== "exclusive") return pauses.update(context, update);
  return pauses.update(context, update).then(async () => {
    await commit(context);
    nucleus.transactions.finish(session);
  });
}
