import type { MessageInitShape } from "@bufbuild/protobuf";
import type { PlanRecoveryRequest, PlanRecoveryResponseSchema } from "@inverta/api/utilities/v1/recovery";
import type { Save } from "@inverta/catalog";
import { InputError } from "@inverta/encoding";
import { saveToMessage } from "../catalogue.ts";
import { archiveStore } from "../log/segment-stores.ts";
import type { Recovery } from "../recovery.ts";
import { planRecovery } from "./plan.ts";
import { targetOf } from "./survey.ts";

export async function describePlan(
  { catalog, plog, folder }: Recovery,
  { database, until, history }: PlanRecoveryRequest,
  signal: AbortSignal,
): Promise<MessageInitShape<typeof PlanRecoveryResponseSchema>> {
  if (database === 0) throw new InputError("a plan needs a database number");
  const { chain, copies, line, position, obstacle, notes } = await planRecovery(catalog, database, {
    log: { stores: [archiveStore(plog, database, signal)], target: targetOf(until), history },
    problemWith: async (save) => (save.inFolder ? folder.problemWith(save) : undefined),
    onEntries: async () => signal.throwIfAborted(),
  });
  const log = [];
  for (const { log: leg, after, until } of line.legs) {
    const end = Math.min(until, position);
    if (end <= after) continue;
    const segments = await leg.segments(after, end);
    log.push({ history: leg.id.history, afterPosition: BigInt(after), untilPosition: BigInt(end), segments });
  }
  return {
    saves: chain.toReversed().map(saveToMessage),
    copies: [...copies].map(([file, [save]]) => ({ file, save: saveToMessage(save as Save) })),
    log,
    position: BigInt(position),
    obstacle,
    notes,
  };
}
