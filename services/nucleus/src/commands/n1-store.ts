import { Response, ResponseError } from "@inverta/call";
import { isnBounds } from "@inverta/store";
import type { CallContext } from "../calls/call-context.ts";
import { formatsOf } from "../calls/formats.ts";
import { requestHold, updateHoldMode, withHold } from "../calls/holding.ts";
import type { FreeIsns } from "../files/free-isns.ts";
import type { OpenFile } from "../files/open-file.ts";
import type { Claim } from "../holds/hold-queue.ts";
import type { RecordChange } from "../updates/change-record.ts";
import { applyBuffers, applyChange } from "../updates/updating.ts";

/** N1. */
export async function store(context: CallContext): Promise<void> {
  const file = context.file(true);
  const record = await applyBuffers(context, file, formatsOf(context, file), file.layout.emptyRecord());
  const change = { guard: file.guard, before: undefined, after: record };
  for (const member of file.members)
    if (member.freeIsns && (await storeUnderFreeIsn(context, member.freeIsns, { ...change, file: member })))
      return;
  for (const member of file.members) {
    const isLast = member === file.members.at(-1);
    if (!isLast && member.topIsn >= isnBounds(member.parameters)[1]) continue;
    try {
      return await applyChange(context, {
        ...change,
        file: member,
        target: () => holdNextIsn(context, member),
      });
    } catch (error) {
      // Another user has taken the member's last ISN meanwhile.
      if (isLast || !(error instanceof ResponseError && error.response === Response.noIsnLeft)) throw error;
    }
  }
}

/** N2. */
export async function storeWithIsn(context: CallContext): Promise<void> {
  const view = context.file(true);
  const { isn } = context.call;
  const file = view.memberOf(isn);
  const [low, high] = isnBounds(file.parameters);
  if (isn < low || isn > high)
    throw new ResponseError(Response.invalidIsn, `the ISN must be from ${low} to ${high}`);
  const record = await applyBuffers(context, view, formatsOf(context, view), file.layout.emptyRecord());
  const checkUnused = async (): Promise<void> => {
    if (!(await file.records.read(isn, context))) return;
    throw new ResponseError(Response.invalidIsn, `file ${file.number} already has a record with ISN ${isn}`);
  };
  // Checked before the hold too, so that an ISN in use is refused without a wait.
  await checkUnused();
  await withHold(context, file, isn, updateHoldMode(context), async (claim) => {
    await checkUnused();
    await applyChange(context, { file, guard: view.guard, target: claim, before: undefined, after: record });
    return true;
  });
}

async function storeUnderFreeIsn(
  context: CallContext,
  freeIsns: FreeIsns,
  change: Omit<RecordChange, "target">,
): Promise<boolean> {
  const { file } = change;
  await freeIsns.replenish();
  for (;;) {
    const isn = freeIsns.take((candidate) => context.nucleus.holds.isHeld(file.number, candidate));
    if (isn === undefined) return false;
    try {
      const stored = await withHold(context, file, isn, updateHoldMode(context), async (target) => {
        if (await file.records.read(isn, context)) return false;
        await applyChange(context, { ...change, target });
        return true;
      });
      if (stored) return true;
    } catch (error) {
      freeIsns.offer(isn);
      throw error;
    }
  }
}

function holdNextIsn(context: CallContext, file: OpenFile): Claim {
  const { holds } = context.nucleus;
  const [low, high] = isnBounds(file.parameters);
  let isn = Math.max(file.topIsn + 1, low);
  // An N2 or HI may have got there first.
  while (holds.isHeld(file.number, isn)) isn++;
  if (isn > Math.min(high, context.call.routing?.isnMax || high))
    throw new ResponseError(Response.noIsnLeft, `file ${file.number} has used its last ISN`);
  const claim = requestHold(context, file, isn, {
    exclusive: true,
    until: "transaction",
    wait: false,
  }) as Claim;
  claim.lasting = true;
  holds.giveBack(claim);
  return claim;
}
