import { ClientTable } from "@inverta/call-server";
import { Budget, Share } from "@inverta/service";
import type { NucleusSettings } from "../config.ts";
import type { Session } from "./session.ts";

type Budgets = Record<
  "arrivingOnStreams" | "arrivingElsewhere" | "calls" | "searches" | "commandIds" | "transactions",
  Budget
>;

/** The sessions of one connection, and what they use of the memory that all share. */
export class Client {
  readonly sessions = new Set<Session>();
  readonly arrivingOnStreams: Share;
  readonly arrivingElsewhere: Share;
  readonly calls: Share;
  readonly searches: Share;
  readonly commandIds: Share;
  readonly transactions: Share;

  constructor(budgets: Budgets) {
    this.arrivingOnStreams = new Share(budgets.arrivingOnStreams);
    this.arrivingElsewhere = new Share(budgets.arrivingElsewhere);
    this.calls = new Share(budgets.calls);
    this.searches = new Share(budgets.searches);
    this.commandIds = new Share(budgets.commandIds);
    this.transactions = new Share(budgets.transactions);
  }

  /** For the nucleus's own work, such as a backout, which users must not crowd out. */
  static unlimited(): Client {
    const all = new Budget(Number.MAX_SAFE_INTEGER);
    return new Client({
      arrivingOnStreams: all,
      arrivingElsewhere: all,
      calls: all,
      searches: all,
      commandIds: all,
      transactions: all,
    });
  }

  countHolds(): number {
    let count = 0;
    for (const { transaction } of this.sessions) count += transaction.holder.claims.size;
    return count;
  }
}

export function clientTable(settings: NucleusSettings): ClientTable<Client> {
  const budgets = {
    arrivingOnStreams: new Budget(settings.arrivingBytesMax),
    arrivingElsewhere: new Budget(settings.arrivingBytesMax),
    calls: new Budget(settings.callBytesMax),
    searches: new Budget(settings.searchBytesMax),
    commandIds: new Budget(settings.commandIdBytesMax),
    transactions: new Budget(settings.openTransactionBytesMax),
  };
  return new ClientTable(() => new Client(budgets));
}
