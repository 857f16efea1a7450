import { Code, ConnectError } from "@connectrpc/connect";
import { UndoService } from "@inverta/api/nucleus/v1/undo";
import { callerOf, type Routes } from "@inverta/service";
import type { Parts } from "../rpc/parts.ts";
import { undoTransaction } from "./undo-transaction.ts";

/** Adds the backout utility's service to a nucleus's others. */
export function withUndo(parts: Parts, others: Routes): Routes {
  return (router) => {
    others(router);
    router.service(UndoService, {
      async undoTransactions({ history, transactions, overwrite }, context) {
        const { database } = parts;
        const nucleus = parts.nucleus();
        if (!nucleus?.isActive)
          throw new ConnectError(`database ${database} is not active here`, Code.Unavailable);
        if ((await nucleus.catalog.databases.find(database))?.history !== history)
          throw new ConnectError(`database ${database} has another history by now`, Code.FailedPrecondition);
        const run = { nucleus, overwrite, caller: callerOf(context), signal: context.signal };
        for (const [undone, transaction] of transactions.entries()) {
          const conflict = await undoTransaction(run, transaction);
          if (conflict) return { undone, conflict };
        }
        return { undone: transactions.length };
      },
    });
  };
}
