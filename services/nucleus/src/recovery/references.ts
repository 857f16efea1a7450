import { Response, ResponseError } from "@inverta/call";
import type { ByteString } from "@inverta/encoding";
import type { Constraint, Descriptor, RecordValues } from "@inverta/record";
import type { CallContext } from "../calls/call-context.ts";
import { withHold } from "../calls/holding.ts";
import type { OpenFile } from "../files/open-file.ts";
import { onlyKey } from "../pool/section.ts";
import { lookUp } from "../search/look-up.ts";
import { readStored } from "../updates/change-record.ts";

/** A record that a backout has changed, as it was before that. */
export interface Reversal {
  file: OpenFile;
  isn: number;
  before: RecordValues | undefined;
}

/**
 * Checks referential constraints once all of a transaction is reversed, since the reverse of a cascade stores
 * records before the one that they refer to. Nothing cascades here: the log has what the cascades did.
 */
export async function brokenReference(
  context: CallContext,
  reversals: readonly Reversal[],
): Promise<string | undefined> {
  for (const { file, isn, before } of reversals) {
    const now = (await readStored(context, file, isn))?.record;
    for (const constraint of file.layout.constraints) {
      const [key, oldKey] = [now, before].map((record) => keyOf(constraint.foreignKey, record));
      if (key === oldKey) continue;
      if (oldKey !== undefined) await holdPrimary(context, constraint, oldKey);
      if (key !== undefined && !(await holdPrimary(context, constraint, key)))
        return `constraint ${constraint.name}: ISN ${isn} of file ${file.number} would refer to no record`;
    }
    for (const { file: number, constraint } of context.nucleus.files.relations.referringTo(file.number)) {
      const primaryKey = file.layout.descriptor(constraint.primaryKey);
      const key = keyOf(primaryKey, before);
      if (
        key === undefined ||
        key === keyOf(primaryKey, now) ||
        (await holdPrimary(context, constraint, key))
      )
        continue;
      const [dependent] = await recordsWith(context, context.otherFile(number), constraint.foreignKey, key);
      if (dependent !== undefined)
        return `constraint ${constraint.name}: ISN ${dependent} of file ${number} refers to ISN ${isn} of file ${file.number}`;
    }
  }
  return undefined;
}

/** As any transaction does that sets or drops a foreign key. */
async function holdPrimary(context: CallContext, constraint: Constraint, key: ByteString): Promise<boolean> {
  const file = context.otherFile(constraint.primaryFile);
  const primaryKey = file.layout.descriptor(constraint.primaryKey);
  for (const isn of await recordsWith(context, file, primaryKey, key)) {
    const hasKey = async (): Promise<boolean> =>
      keyOf(primaryKey, (await readStored(context, file, isn))?.record) === key;
    if (await withHold(context, file, isn, { exclusive: false, until: "transaction", wait: false }, hasKey))
      return true;
  }
  return false;
}

async function recordsWith(
  context: CallContext,
  file: OpenFile,
  descriptor: Descriptor | undefined,
  key: ByteString,
): Promise<Iterable<number>> {
  const { holdsMax } = context.nucleus.settings;
  const isns = await lookUp(file.records, { descriptor, range: onlyKey(key) }, holdsMax, context);
  if (isns) return isns;
  throw new ResponseError(
    Response.referentialConstraint,
    `over ${holdsMax} records of file ${file.number} have one key`,
  );
}

function keyOf(descriptor: Descriptor | undefined, record: RecordValues | undefined): ByteString | undefined {
  return record && descriptor?.entries(record)[0]?.key;
}
