import { Response, ResponseError } from "@inverta/call";
import type { ByteString } from "@inverta/encoding";
import type { RecordValues } from "@inverta/record";
import { changedIndexEntries } from "@inverta/store";
import type { CallContext } from "../calls/call-context.ts";
import type { OpenFile } from "../files/open-file.ts";
import type { Claim } from "../holds/hold-queue.ts";
import type { Guard } from "../protection/guard.ts";

/** A record as it is stored and as its values. */
export interface StoredValues {
  image: ByteString;
  record: RecordValues;
}

/** A store, an update or a delete. */
export interface RecordChange {
  file: OpenFile;
  /** The record's hold. For one that has no ISN yet, a function that supplies both once the record is accepted. */
  target: Claim | (() => Claim);
  before: StoredValues | undefined;
  after: RecordValues | undefined;
  /** Seals the record of a ciphered file. */
  guard?: Guard | undefined;
}

export async function readStored(
  context: CallContext,
  file: OpenFile,
  isn: number,
): Promise<StoredValues | undefined> {
  const image = await file.records.read(isn, context);
  return image ? { image, record: file.layout.decompress(image) } : undefined;
}

export function isnOfTarget({ target }: RecordChange): number | undefined {
  return typeof target === "function" ? undefined : target.hold.isn;
}

/** The change with the system fields and hyperdescriptor values that the nucleus sets. */
export function completed({ nucleus, session }: CallContext, change: RecordChange): RecordChange {
  const { file, before, after } = change;
  if (!after || !file.layout.needsCompletion) return change;
  const system = {
    timeMicros: BigInt(Date.now()) * 1000n,
    sessionId: session.identity,
    openUser: session.profile?.userId ?? "",
    sessionUser: session.names.user,
    jobName: session.names.job,
  };
  const record = file.layout.complete(after, {
    file: file.number,
    before: before?.record,
    system,
    valuesMax: file.parameters.systemFieldValuesMax || 1,
    exits: nucleus.hyperExits,
  });
  return { ...change, after: record };
}

/** Makes one change, or none. Referential constraints are the caller's concern. */
export async function changeRecord(
  context: CallContext,
  change: RecordChange,
): Promise<{ isn: number; compressedLength: number }> {
  const { nucleus, session } = context;
  const { transaction } = session;
  const { file, target, before, after } = change;
  if (after) file.layout.check(after);
  const image = after ? file.layout.compress(change.guard?.sealed(after) ?? after) : "";
  const { recordBytesMax } = file.parameters;
  if (recordBytesMax && image.length > recordBytesMax) {
    const message = `the compressed record has ${image.length} bytes, and file ${file.number} takes ${recordBytesMax}`;
    throw new ResponseError(Response.recordTooLong, message);
  }
  const delayed = session.profile?.savepoints;
  const update = { file, isn: isnOfTarget(change), before: before?.record, after, delayed };
  let isn = 0;
  await nucleus.uniqueValues.guard(transaction.reservations, update, context, () => {
    context.proceed();
    const claim = typeof target === "function" ? target() : target;
    isn = claim.hold.isn;
    nucleus.transactions.change(transaction, claim, file, before?.image ?? "", image);
    file.topIsn = Math.max(file.topIsn, isn);
    transaction.traceparent = context.traceparent ?? transaction.traceparent;
    return isn;
  });
  if (nucleus.commandLog.isOn) context.descriptorsUpdated += descriptorsChangedBy(change);
  return { isn, compressedLength: image.length };
}

function descriptorsChangedBy({ file, before, after }: RecordChange): number {
  let count = 0;
  for (const descriptor of file.layout.descriptors) {
    const changed = changedIndexEntries(descriptor, before?.record, after);
    if (changed && changed.added.length + changed.removed.length > 0) count++;
  }
  return count;
}
