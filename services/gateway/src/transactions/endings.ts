// ET, CL and BT, in as few phases as their databases allow.
import { create } from "@bufbuild/protobuf";
import { PrepareSchema } from "@inverta/api/call/v1/direct_call";
import { Response, ResponseError } from "@inverta/call";
import type { Call, Outcome } from "@inverta/call-server";
import type { Decision, GlobalTransactionId } from "@inverta/catalog";
import { endSpan, startSpan } from "@inverta/service";
import { type Branches, backedOut } from "./branches.ts";
import type { Coordinator } from "./coordinator.ts";
import { newTransactionId } from "./ids.ts";
import { countTwoPhase } from "./metrics.ts";

/** An ET, BT or CL, as each database is to get it. */
export interface Ending {
  /** It keeps the ET data, and answers if no database has anything open. */
  home: number;
  /** The home database counts the user's commits, by which a program finds out what became of the last. */
  hasUserId: boolean;
  /** Those that get the call even with nothing open. */
  also: readonly number[];
  callFor(database: number): Call;
}

export function failed(failure: ResponseError): Outcome {
  return { result: {}, failure, durationMicros: 0 };
}

/** Response 2 comes once the transaction has ended. */
export function isRefused({ failure }: Outcome): boolean {
  return failure !== undefined && failure.response !== Response.partlyDone;
}

/** For an ending that has nothing to keep together. */
async function sendToAll(branches: Branches, { home, also, callFor }: Ending): Promise<Outcome> {
  const concerned = [...new Set([...also, ...branches.databases])];
  const databases = concerned.length > 0 ? concerned : [home];
  const outcomes = await Promise.all(databases.map((database) => branches.ask(database, callFor(database))));
  return outcomes.find(isRefused) ?? outcomes.find(({ failure }) => failure) ?? (outcomes[0] as Outcome);
}

export async function backOut(branches: Branches, ending: Ending): Promise<Outcome> {
  const isSpread = branches.size > 1;
  const outcome = await sendToAll(branches, ending);
  if (!isSpread || branches.changed.length === 0) return outcome;
  // What one database has refused to back out must not commit without the rest.
  branches.loss ??= backedOut(`a database refused the BT (${outcome.failure?.message})`);
  return failed(branches.loss);
}

export async function commit(coordinator: Coordinator, branches: Branches, ending: Ending): Promise<Outcome> {
  const { home, hasUserId, also, callFor } = ending;
  const { changed } = branches;
  const homeWrites = callFor(home).option2 === "E" || (hasUserId && changed.length > 0);
  const writers = [...new Set([...(homeWrites ? [home] : []), ...changed])];
  if (writers.length === 0) return sendToAll(branches, ending);

  // These go first, since a hold that was lost must cost the changes that relied on it.
  const holders = branches.databases.filter((database) => !writers.includes(database));
  const released = await Promise.all(
    holders.map((database) => branches.ask(database, { ...callFor(database), command: "ET" })),
  );
  if (released.some(isRefused) || branches.loss) return giveUp(branches, holders, released);

  const [only = home] = writers;
  const outcome = await (writers.length > 1
    ? twoPhases(coordinator, branches, writers, callFor)
    : branches.ask(only, callFor(only)));
  if (isRefused(outcome)) {
    // The transaction cannot go on without the holds that it has given up.
    const isCrippled = holders.length > 0 && branches.changed.length > 0 && !branches.loss;
    return isCrippled ? giveUp(branches, writers, [outcome]) : outcome;
  }
  // It has committed, which no failure to close a session may deny.
  const closing = also.filter((database) => !writers.includes(database));
  await Promise.all(closing.map((database) => branches.ask(database, callFor(database))));
  return { ...outcome, failure: outcome.failure ?? released.find(({ failure }) => failure)?.failure };
}

async function twoPhases(
  coordinator: Coordinator,
  branches: Branches,
  databases: number[],
  callFor: Ending["callFor"],
): Promise<Outcome> {
  const { decisions, recovery } = coordinator;
  const transaction = newTransactionId(databases);
  const { id } = transaction;
  const prepare = create(PrepareSchema, { id, coordinator: coordinator.id, databases });
  const votes = await Promise.all(
    databases.map((database) => branches.ask(database, callFor(database), { prepare })),
  );
  const first = votes[0] as Outcome;
  const { traceparent, option1, option3 } = callFor(databases[0] as number);

  // Only this gateway can ask for a commit, so its own backout needs no record.
  const isPrepared = !votes.some(isRefused);
  const decision = isPrepared ? await decide(coordinator, transaction, traceparent) : "back out";
  countTwoPhase(decision);
  if (!decision) {
    recovery.takeOver(id, databases);
    const message = `PostgreSQL did not confirm the decision, so transaction ${id} may or may not commit`;
    return failed(new ResponseError(Response.connectionLost, message));
  }

  const command = decision === "commit" ? "ET" : "BT";
  const prepared = databases.filter((_, index) => !isRefused(votes[index] as Outcome));
  const ends = await Promise.all(
    prepared.map((database) =>
      branches.ask(
        database,
        { ...callFor(database), command, option1: "", option2: "", option3: "" },
        { completes: id },
      ),
    ),
  );
  const isComplete = isPrepared && !ends.some(isRefused);
  if (!isComplete) recovery.takeOver(id, databases);
  if (!isPrepared) return giveUp(branches, databases, votes);
  if (decision === "back out") {
    branches.loss = backedOut(`transaction ${id} stayed prepared for too long, or was forced`);
    return failed(branches.loss);
  }
  if (isComplete) decisions.forget(id);
  else if (option1 === "M" || option1 === "P" || option3 === "H")
    branches.loss ??= backedOut("a database lost the holds that the last ET kept");
  return { ...first, failure: votes.find(({ failure }) => failure)?.failure };
}

async function decide(
  { decisions }: Coordinator,
  transaction: GlobalTransactionId,
  parent: string,
): Promise<Decision | undefined> {
  const attributes = { "inverta.transaction.id": transaction.id };
  const span = parent ? startSpan("decide", { parent, attributes }) : undefined;
  const decision = await decisions.commit(transaction);
  endSpan(span?.setAttribute("inverta.decision", decision ?? "unknown"));
  return decision;
}

/** Nothing has committed, or ever will. What is still open goes when the response is settled. */
function giveUp(branches: Branches, databases: number[], outcomes: Outcome[]): Outcome {
  const index = outcomes.findIndex(isRefused);
  const failure = outcomes[index]?.failure;
  if (failure) {
    const cause = `database ${databases[index]} gave response ${failure.response} to the commit (${failure.message})`;
    branches.loss = failure.response === Response.backedOut ? failure : backedOut(cause);
  }
  return failed(branches.loss as ResponseError);
}
