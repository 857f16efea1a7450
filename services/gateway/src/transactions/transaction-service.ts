import type { MessageInitShape } from "@bufbuild/protobuf";
import { timestampFromDate, timestampMs } from "@bufbuild/protobuf/wkt";
import { Code, ConnectError, type ServiceImpl } from "@connectrpc/connect";
import type { PreparedTransaction } from "@inverta/api/call/v1/participant";
import {
  type SuspectTransactionSchema,
  TransactionOutcome,
  type TransactionService,
} from "@inverta/api/gateway/v1/transaction";
import type { Decision, SuspectTransaction } from "@inverta/catalog";
import { quoteInput } from "@inverta/encoding";
import { callerOf, messageOf } from "@inverta/service";
import type { Coordinator } from "./coordinator.ts";
import { transactionId } from "./ids.ts";
import { suspects } from "./metrics.ts";
import type { Participants } from "./participants.ts";

const LISTED_MAX = 1000;
const outcomes = { commit: TransactionOutcome.COMMIT, "back out": TransactionOutcome.BACK_OUT };

type Part = PreparedTransaction & { database: number };

interface Survey {
  /** Oldest first. */
  parts: Part[];
  unreachable: { database: number; problem: string }[];
}

export function transactionService(coordinator: Coordinator): ServiceImpl<typeof TransactionService> {
  const { participants, recovery } = coordinator;
  const { decisions } = coordinator.catalog;
  return {
    async listInDoubt() {
      const { parts, unreachable } = await survey(participants);
      const groups = [...Map.groupBy(parts, ({ id }) => id)].slice(0, LISTED_MAX);
      const decided = await decisions.find(groups.map(([id]) => id));
      const transactions = groups.map(([id, own]) => {
        const first = own[0] as Part;
        const decision = decided.get(id);
        return {
          id,
          databases: first.databases,
          parts: own
            .map(({ database, changes, heldRecords }) => ({ database, changes, heldRecords }))
            .sort((a, b) => a.database - b.database),
          decision: decision && outcomes[decision],
          foreign: first.coordinator !== coordinator.id,
          prepareTime: first.prepareTime,
          userId: userIdOf(own),
        };
      });
      return { transactions, unreachable };
    },

    async forceTransaction({ id, outcome }, context) {
      const decision = (Object.keys(outcomes) as Decision[]).find((each) => outcomes[each] === outcome);
      if (!decision) throw new ConnectError("say whether to commit or to back out", Code.InvalidArgument);
      const found = await survey(participants);
      const parts = found.parts.filter((part) => part.id === id);
      const [first] = parts;
      if (!first)
        throw new ConnectError(
          `no database that answers has transaction ${quoteInput(id)} in doubt`,
          Code.NotFound,
        );
      const { databases } = first;
      const isForeign = first.coordinator !== coordinator.id;
      const refuse = (standing: Decision): never => {
        const message = `transaction ${id} has been decided, and the gateways will ${standing === "commit" ? "commit it" : "back it out"}`;
        throw new ConnectError(message, Code.FailedPrecondition);
      };
      const known = (await decisions.find([id])).get(id);
      if (known && known !== decision) refuse(known);
      // Before the decision, which any gateway may act on at once.
      const suspect = await decisions.addSuspect({
        id,
        databases,
        decision,
        cause: isForeign ? "forced, though another platform keeps its decision" : "forced",
        forcedBy: callerOf(context).name,
        userId: userIdOf(parts),
      });
      const standing = isForeign ? decision : await recovery.propose(transactionId(id, databases), decision);
      if (standing !== decision) {
        await decisions.removeSuspect(id);
        refuse(standing);
      }
      suspects.add();
      const unreachable = found.unreachable.filter(({ database }) => databases.includes(database));
      const ended: number[] = [];
      for (const { database } of parts) {
        await participants.complete(database, id, decision).then(
          () => ended.push(database),
          (error: unknown) => unreachable.push({ database, problem: messageOf(error) }),
        );
      }
      return { suspect: suspectMessage(suspect), ended: ended.sort((a, b) => a - b), unreachable };
    },

    listSuspects: async () => ({ suspects: (await decisions.suspects()).map(suspectMessage) }),

    async forgetSuspect({ id }) {
      if (!/^[\w-]+$/.test(id) || !(await decisions.removeSuspect(id)))
        throw new ConnectError(`transaction ${quoteInput(id)} is not suspect`, Code.NotFound);
      return {};
    },
  };
}

async function survey(participants: Participants): Promise<Survey> {
  const found: Survey = { parts: [], unreachable: [] };
  await Promise.all(
    participants.databases.map((database) =>
      participants.list(database).then(
        ({ transactions }) => found.parts.push(...transactions.map((each) => ({ ...each, database }))),
        (error: unknown) => found.unreachable.push({ database, problem: messageOf(error) }),
      ),
    ),
  );
  const timeOf = ({ prepareTime }: Part): number => (prepareTime ? timestampMs(prepareTime) : 0);
  found.parts.sort((a, b) => timeOf(a) - timeOf(b));
  found.unreachable.sort((a, b) => a.database - b.database);
  return found;
}

function userIdOf(parts: Part[]): string {
  return parts.find(({ userId }) => userId)?.userId ?? "";
}

function suspectMessage({
  decision,
  recordedAt,
  ...rest
}: SuspectTransaction): MessageInitShape<typeof SuspectTransactionSchema> {
  return { ...rest, outcome: outcomes[decision], time: timestampFromDate(recordedAt) };
}
