import { Response, ResponseError } from "@inverta/call";
import type { ByteString } from "@inverta/encoding";
import type { Constraint, Descriptor, RecordValues } from "@inverta/record";
import type { CallContext } from "../calls/call-context.ts";
import { updateHoldMode, withHold } from "../calls/holding.ts";
import type { OpenFile } from "../files/open-file.ts";
import { onlyKey } from "../pool/section.ts";
import { checkUpdatable } from "../protection/rights.ts";
import type { IsnSet } from "../search/isn-sets.ts";
import { lookUp } from "../search/look-up.ts";
import { changeRecord, completed, isnOfTarget, type RecordChange, readStored } from "./change-record.ts";

/** The records that refer to a primary key which a change takes away. */
interface Dependents {
  file: OpenFile;
  constraint: Constraint;
  key: ByteString;
  isns: IsnSet;
}

const cascadeDepthMax = 100;

/**
 * Makes a change with all that referential constraints ask for. A failure may leave some of it done.
 *
 * Whoever sets or drops a foreign key shares the hold on the primary record until the transaction ends. So whoever
 * holds a primary record exclusively sees no reference to it that another user's backout could add or remove.
 */
export async function changeUnderConstraints(
  context: CallContext,
  change: RecordChange,
  depth = 0,
): ReturnType<typeof changeRecord> {
  for (const constraint of change.file.layout.constraints) await holdPrimaries(context, change, constraint);
  // Asked before the change: after it, others no longer find the primary record, and so do not wait for it.
  const affected = await dependentsOf(context, change);
  const outcome = await changeRecord(context, change);
  for (const dependents of affected) {
    if (depth >= cascadeDepthMax)
      refuse(dependents.constraint, `changes cascade more than ${cascadeDepthMax} deep`);
    for (const isn of dependents.isns) await follow(context, change, dependents, isn, depth + 1);
  }
  return outcome;
}

async function holdPrimaries(
  context: CallContext,
  change: RecordChange,
  constraint: Constraint,
): Promise<void> {
  const before = keyOf(constraint.foreignKey, change.before?.record);
  const after = keyOf(constraint.foreignKey, change.after);
  if (before === after) return;
  const file = context.otherFile(constraint.primaryFile);
  context.nucleus.users.checkAvailable(context.session, file.number, false);
  const primaryKey = file.layout.descriptor(constraint.primaryKey);
  const own = file.number === change.file.number;

  const hold = async (key: ByteString): Promise<boolean> => {
    if (own && keyOf(primaryKey, change.after) === key) return true;
    const mode = { ...updateHoldMode(context), exclusive: false };
    for (const isn of await recordsWith(context, file, constraint, primaryKey, key)) {
      if (own && isn === isnOfTarget(change)) continue;
      const held = await withHold(context, file, isn, mode, async (claim) => {
        if (keyOf(primaryKey, (await readStored(context, file, isn))?.record) !== key) return false;
        claim.needed = true;
        return true;
      });
      if (held) return true;
    }
    return false;
  };
  if (after !== undefined && !(await hold(after))) {
    refuse(constraint, `no record of file ${file.number} has this value of ${constraint.primaryKey}`);
  }
  if (before !== undefined) await hold(before);
}

async function dependentsOf(context: CallContext, change: RecordChange): Promise<Dependents[]> {
  const affected: Dependents[] = [];
  for (const { file: number, constraint } of context.nucleus.files.relations.referringTo(
    change.file.number,
  )) {
    const primaryKey = change.file.layout.descriptor(constraint.primaryKey);
    const key = keyOf(primaryKey, change.before?.record);
    if (key === undefined || key === keyOf(primaryKey, change.after)) continue;
    const file = context.otherFile(number);
    let isns = await recordsWith(context, file, constraint, constraint.foreignKey, key);
    if (number === change.file.number) {
      const stillRefers = keyOf(constraint.foreignKey, change.after) === key;
      isns = isns.filter((isn) => stillRefers || isn !== isnOfTarget(change));
    }
    if (isns.length === 0) continue;
    if (actionOf(constraint, change) === "refuse") {
      refuse(constraint, `ISN ${isns[0]} of file ${number} refers to this record`, constraint.primaryKey);
    }
    context.nucleus.users.checkAvailable(context.session, number, true);
    checkUpdatable(file);
    affected.push({ file, constraint, key, isns });
  }
  return affected;
}

async function follow(
  context: CallContext,
  cause: RecordChange,
  { file, constraint, key }: Dependents,
  isn: number,
  depth: number,
): Promise<void> {
  await withHold(context, file, isn, updateHoldMode(context), async (target) => {
    const before = await readStored(context, file, isn);
    if (!before || keyOf(constraint.foreignKey, before.record) !== key) return false;
    const cascades = actionOf(constraint, cause) === "cascade";
    const source =
      cascades && cause.after
        ? { layout: cause.file.layout, record: cause.after, descriptorName: constraint.primaryKey }
        : null;
    const after =
      cascades && !cause.after
        ? undefined
        : file.layout.withKey(before.record, constraint.foreignKey.name, source);
    await changeUnderConstraints(context, completed(context, { file, target, before, after }), depth);
    return true;
  });
}

async function recordsWith(
  context: CallContext,
  file: OpenFile,
  constraint: Constraint,
  descriptor: Descriptor | undefined,
  key: ByteString,
): Promise<IsnSet> {
  const { holdsPerSessionMax } = context.nucleus.settings;
  const isns = await lookUp(file.records, { descriptor, range: onlyKey(key) }, holdsPerSessionMax, context);
  return (
    isns ?? refuse(constraint, `more than ${holdsPerSessionMax} records of file ${file.number} have this key`)
  );
}

function actionOf({ onUpdate, onDelete }: Constraint, { after }: RecordChange): Constraint["onDelete"] {
  return after ? onUpdate : onDelete;
}

/** Undefined where the key is null or suppressed: such a record refers to nothing. */
function keyOf(descriptor: Descriptor | undefined, record: RecordValues | undefined): ByteString | undefined {
  return record && descriptor?.entries(record)[0]?.key;
}

function refuse({ name, foreignKey }: Constraint, cause: string, field = foreignKey.name): never {
  throw new ResponseError(Response.referentialConstraint, `constraint ${name}: ${cause}`, { field });
}
