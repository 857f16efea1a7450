import type { ByteString } from "@inverta/encoding";
import type { FormatBuffer, RecordValues } from "@inverta/record";
import type { OpenFile } from "../files/open-file.ts";
import type { Claim } from "../holds/hold-queue.ts";
import type { CallContext } from "./call-context.ts";

/** A record as it is stored and as its values. */
export interface StoredValues {
  image: ByteString;
  record: RecordValues;
}

/** The record with the call's record buffers applied. */
export function applyBuffers(
  { call, encoding }: CallContext,
  formats: FormatBuffer[],
  record: RecordValues,
): RecordValues {
  return formats.reduce(
    (updated, format, index) => format.update(updated, call.bufferSets[index]?.record ?? "", encoding),
    record,
  );
}

export async function readStored(
  context: CallContext,
  file: OpenFile,
  isn: number,
): Promise<StoredValues | undefined> {
  const image = await file.records.read(isn, context);
  return image ? { image, record: file.layout.decompress(image) } : undefined;
}

/**
 * Stores, updates or deletes one record, or changes nothing. For a record that has no ISN yet, `target`
 * supplies one, with its hold, once the record is accepted.
 */
export async function changeRecord(
  context: CallContext,
  file: OpenFile,
  target: Claim | (() => Claim),
  before: StoredValues | undefined,
  after: RecordValues | undefined,
): Promise<void> {
  const { nucleus, result } = context;
  const { transaction } = context.session;
  const image = after ? file.layout.compress(after) : "";
  const update = {
    file,
    isn: typeof target === "function" ? undefined : target.hold.isn,
    before: before?.record,
    after,
  };
  await nucleus.uniqueValues.guard(transaction.reservations, update, context, () => {
    context.proceed();
    const claim = typeof target === "function" ? target() : target;
    nucleus.transactions.change(transaction, claim, file, before?.image ?? "", image);
    file.topIsn = Math.max(file.topIsn, claim.hold.isn);
    transaction.traceparent = context.traceparent ?? transaction.traceparent;
    result.isn = claim.hold.isn;
    result.compressedLength = image.length;
  });
}
