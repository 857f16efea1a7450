import type { LoggedChanges } from "@inverta/api/nucleus/v1/undo";
import type { RecordChange as LoggedChange } from "@inverta/api/plog/v1/log_entry";
import { ResponseError } from "@inverta/call";
import { toByteString } from "@inverta/encoding";
import type { RecordValues } from "@inverta/record";
import { MissingChunkError } from "@inverta/store";
import type { CallContext } from "../calls/call-context.ts";
import { commit } from "../commands/et-end-transaction.ts";
import type { OpenFile } from "../files/open-file.ts";
import type { Nucleus } from "../nucleus.ts";
import { holdForUtility, inUtilitySession, type UtilityRun } from "../sessions/utility-session.ts";
import { changeRecord, readStored } from "../updates/change-record.ts";
import { EarlierValues } from "./earlier-values.ts";
import { brokenReference, type Reversal } from "./references.ts";

interface Run extends UtilityRun {
  overwrite: boolean;
}

/** Reverses a transaction's changes in one of its own, or changes nothing and returns why. */
export async function undoTransaction(
  run: Run,
  { position, changes }: LoggedChanges,
): Promise<string | undefined> {
  const { nucleus } = run;
  try {
    // The log keeps a transaction's session, and so tells a later backout what has been undone.
    return await inUtilitySession({ ...run, identity: `backout:${position}` }, async (context) => {
      const reversals: Reversal[] = [];
      for (const change of changes.toReversed()) {
        const reversal = await reverse(context, change, run.overwrite);
        if (typeof reversal === "string") return reversal;
        if (nucleus.files.relations.isConstrained(change.file)) reversals.push(reversal);
      }
      const broken = await brokenReference(context, reversals);
      if (broken) return broken;
      context.proceed();
      await commit(context);
      nucleus.transactions.finish(context.session);
      return undefined;
    });
  } catch (error) {
    if (error instanceof MissingChunkError) return "a large value that it changed is no longer kept";
    if (error instanceof ResponseError) return error.message;
    throw error;
  }
}

async function reverse(
  context: CallContext,
  change: LoggedChange,
  overwrite: boolean,
): Promise<Reversal | string> {
  const { nucleus, session } = context;
  const [file, isn] = [context.otherFile(change.file), Number(change.isn)];
  nucleus.operator.checkUtility(file.number);
  nucleus.users.checkNotExclusive(session, file.number, true);
  const target = await holdForUtility(context, file, isn);
  if (typeof target === "string") return target;
  try {
    target.lasting = true;
    const before = await readStored(context, file, isn);
    const values = new EarlierValues(context, file);
    const isUnchanged = await values.areSame(recordIn(nucleus, file, change.after), before?.record);
    if (!isUnchanged && !overwrite) return `ISN ${isn} of file ${file.number} has been changed since`;
    const earlier = recordIn(nucleus, file, change.before);
    const after = earlier && (await values.revived(earlier));
    if (before || after) await changeRecord(context, { file, target, before, after });
    return { file, isn, before: before?.record };
  } finally {
    nucleus.holds.giveBack(target);
  }
}

/** System fields stay as the image has them, but a hyperdescriptor may be younger than it. */
function recordIn(
  { hyperExits: exits }: Nucleus,
  { layout, number }: OpenFile,
  image: Uint8Array,
): RecordValues | undefined {
  if (image.length === 0) return undefined;
  const record = layout.decompress(toByteString(image));
  if (layout.hyperExitNumbers.length === 0) return record;
  return layout.complete(record, { file: number, before: undefined, system: undefined, valuesMax: 1, exits });
}
