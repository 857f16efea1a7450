import { Response, ResponseError } from "@inverta/call";
import { isnMax, type RecordValues } from "@inverta/record";
import type { CallContext } from "../calls/call-context.ts";
import { formatsOf } from "../calls/formats.ts";
import { requestHold, updateHoldMode, withHold } from "../calls/holding.ts";
import type { FreeIsns } from "../files/free-isns.ts";
import type { OpenFile } from "../files/open-file.ts";
import type { Claim } from "../holds/hold-queue.ts";
import { applyBuffers, applyChange } from "../updates/updating.ts";

/** N1. */
export async function store(context: CallContext): Promise<void> {
  const file = context.file(true);
  const record = await applyBuffers(context, file, formatsOf(context, file), file.layout.emptyRecord());
  if (file.freeIsns && (await storeUnderFreeIsn(context, file, file.freeIsns, record))) return;
  await applyChange(context, {
    file,
    target: () => holdNextIsn(context, file),
    before: undefined,
    after: record,
  });
}

/** N2. */
export async function storeWithIsn(context: CallContext): Promise<void> {
  const file = context.file(true);
  const { isn } = context.call;
  if (isn < 1 || isn > isnMax)
    throw new ResponseError(Response.invalidIsn, `the ISN must be from 1 to ${isnMax}`);
  const record = await applyBuffers(context, file, formatsOf(context, file), file.layout.emptyRecord());
  const checkUnused = async (): Promise<void> => {
    if (!(await file.records.read(isn, context))) return;
    throw new ResponseError(Response.invalidIsn, `file ${file.number} already has a record with ISN ${isn}`);
  };
  // Checked before the hold too, so that an ISN in use is refused without a wait.
  await checkUnused();
  await withHold(context, file, isn, updateHoldMode(context), async (claim) => {
    await checkUnused();
    await applyChange(context, { file, target: claim, before: undefined, after: record });
    return true;
  });
}

async function storeUnderFreeIsn(
  context: CallContext,
  file: OpenFile,
  freeIsns: FreeIsns,
  after: RecordValues,
): Promise<boolean> {
  await freeIsns.replenish();
  for (;;) {
    const isn = freeIsns.take((candidate) => context.nucleus.holds.isHeld(file.number, candidate));
    if (isn === undefined) return false;
    try {
      const stored = await withHold(context, file, isn, updateHoldMode(context), async (target) => {
        if (await file.records.read(isn, context)) return false;
        await applyChange(context, { file, target, before: undefined, after });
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
  let isn = file.topIsn + 1;
  // An N2 or HI may have got there first.
  while (holds.isHeld(file.number, isn)) isn++;
  if (isn > isnMax) throw new ResponseError(Response.noIsnLeft, `file ${file.number} has used its last ISN`);
  const claim = requestHold(context, file, isn, {
    exclusive: true,
    until: "transaction",
    wait: false,
  }) as Claim;
  claim.lasting = true;
  holds.giveBack(claim);
  return claim;
}
