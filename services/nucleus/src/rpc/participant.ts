import { timestampFromMs } from "@bufbuild/protobuf/wkt";
import { Code, ConnectError } from "@connectrpc/connect";
import type { Participant } from "@inverta/call-server";
import type { Nucleus } from "../nucleus.ts";
import type { Parts } from "./parts.ts";

export function participant(parts: Parts): Participant {
  const active = (): Nucleus => {
    const nucleus = parts.nucleus();
    if (nucleus?.isActive) return nucleus;
    throw new ConnectError(`database ${parts.database} is not active here`, Code.Unavailable);
  };
  return {
    async listPrepared() {
      const { inDoubt, restoredMs } = active();
      return {
        transactions: Array.from(
          inDoubt.all.values(),
          ({ id, coordinator, databases, timeMs, keeper, origin }) => ({
            id,
            coordinator,
            databases,
            prepareTime: timestampFromMs(timeMs),
            ageMs: BigInt(Math.max(Date.now() - timeMs, 0)),
            orphaned: origin?.ended ?? true,
            userId: keeper.profile?.userId,
            changes: keeper.transaction.steps.length,
            heldRecords: keeper.transaction.holder.claims.size,
          }),
        ),
        restoreTime: restoredMs === undefined ? undefined : timestampFromMs(restoredMs),
      };
    },

    async completePrepared({ id, commit }, { isGateway }) {
      // Only a gateway has looked at the decision, or recorded the transaction as suspect.
      if (!isGateway)
        throw new ConnectError("only a gateway may end a prepared transaction", Code.PermissionDenied);
      return { completed: await active().inDoubt.complete(id, commit) };
    },
  };
}
