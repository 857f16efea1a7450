import type { LogEntry, Transaction as LoggedTransaction } from "@inverta/api/plog/v1/log_entry";
import { type ByteString, fromByteString } from "@inverta/encoding";
import { databaseAttributes, endSpan, startSpan, traceparentOf } from "@inverta/service";
import { discardLargeObjects } from "@inverta/store";
import type { OpenFile } from "../files/open-file.ts";
import type { Claim } from "../holds/hold-queue.ts";
import type { Nucleus } from "../nucleus.ts";
import { backoutResponse } from "./backout-causes.ts";
import { logContentOf } from "./log-content.ts";
import type { Session } from "./session.ts";
import type { Step, Transaction } from "./transaction.ts";

export interface Commit {
  etData?: ByteString | undefined;
  closesSession?: boolean;
  traceparent?: string | undefined;
  /** The ID under which it was prepared. */
  globalId?: string;
}

export type HoldFate = "free" | "keep" | "share";

/** What a change adds to the log besides its images. */
const stepOverheadBytes = 32;
/** And what it adds to memory. */
const stepMemoryBytes = 256;

/** Changes records under a transaction, and commits or undoes them. */
export class Transactions {
  readonly #nucleus: Nucleus;

  constructor(nucleus: Nucleus) {
    this.#nucleus = nucleus;
  }

  /** Starts the transaction's clock, if this is its first hold or wait. */
  begin(session: Session): void {
    if (session.transaction.timer) return;
    session.transaction.startedMs = performance.now();
    this.#setTimer(session, 0);
  }

  restartTimer(session: Session): void {
    const { timer, startedMs } = session.transaction;
    if (!timer) return;
    clearTimeout(timer);
    this.#setTimer(session, performance.now() - startedMs);
  }

  #setTimer(session: Session, elapsedMs: number): void {
    const { settings, users } = this.#nucleus;
    const limitMs = (session.profile?.transactionSeconds || settings.transactionSeconds) * 1000;
    session.transaction.timer = setTimeout(
      () => users.interrupt(session, "transactionTime"),
      Math.max(limitMs - elapsedMs, 0),
    );
  }

  /** If nothing is held any more, stops the clock and drops what failed commands wrote. */
  settle(transaction: Transaction): void {
    if (transaction.isOpen) return;
    if (transaction.newObjects.size > 0) this.#discardNewObjects(transaction);
    clearTimeout(transaction.timer);
    transaction.timer = undefined;
  }

  /** Makes the change visible to all users. An empty image stands for no record. */
  change(
    transaction: Transaction,
    claim: Claim,
    file: OpenFile,
    before: ByteString,
    after: ByteString,
  ): void {
    const bytes = transaction.bytes + before.length + after.length + stepOverheadBytes;
    if (bytes > this.#nucleus.settings.transactionBytesMax)
      throw backoutResponse("tooLarge", this.#nucleus.edition);
    const charge = bytes + (transaction.steps.length + 1) * stepMemoryBytes - transaction.chargedBytes;
    if (!transaction.holder.session.client.transactions.take(charge))
      throw backoutResponse("noRoom", this.#nucleus.edition);
    transaction.chargedBytes += charge;
    this.addStep(transaction, claim, file, before, after);
  }

  /** The same without limits, which may have been lowered since a transaction was prepared. */
  addStep(
    transaction: Transaction,
    claim: Claim,
    file: OpenFile,
    before: ByteString,
    after: ByteString,
  ): void {
    transaction.bytes += before.length + after.length + stepOverheadBytes;
    transaction.steps.push({ file, before, ...file.records.change(claim.hold.isn, after) });
    claim.lasting = claim.needed = true;
    if (!after) file.freeIsns?.offer(claim.hold.isn);
  }

  /** Makes the last step part of the one before, if that changed the same record and no savepoint parts them. */
  joinLastSteps(transaction: Transaction): void {
    const { steps, savepoints } = transaction;
    const [first, second] = steps.slice(-2);
    if (!first || !second || second.replaced !== first.change || savepoints.at(-1) === steps.length - 1)
      return;
    steps.splice(-2, 2, { ...first, change: second.change });
    transaction.bytes -= 2 * second.before.length + stepOverheadBytes;
  }

  /** Whether a commit would write to the log. */
  needsLog({ transaction, profile }: Session, { etData, closesSession }: Commit): boolean {
    return transaction.steps.length > 0 || etData !== undefined || Boolean(closesSession && profile?.userId);
  }

  /** Makes the changes durable, still holding their records. */
  async commit(session: Session, request: Commit): Promise<void> {
    const { pool, metrics } = this.#nucleus;
    const { transaction } = session;
    const { steps } = transaction;

    // From here on the outcome is the log's to decide, so the time limit no longer applies.
    clearTimeout(transaction.timer);
    transaction.timer = undefined;
    const value = this.contentOf(session, request);
    for (const { object } of value.chunks) transaction.newObjects.delete(object);
    session.sequence = value.sequence;
    const startedMs = performance.now();
    const position = await this.append(session, { case: "transaction", value }, request);
    metrics.commitDuration.observe((performance.now() - startedMs) / 1000);
    for (const { change } of steps) pool.commit(change, position);
    session.etData = request.etData ?? session.etData;
  }

  /** What its commit logs. */
  contentOf(session: Session, { etData, closesSession = false, globalId = "" }: Commit): LoggedTransaction {
    const value = logContentOf(session.transaction.steps);
    value.session = session.identity;
    value.userId = session.profile?.userId ?? "";
    value.sequence = session.sequence + 1;
    value.etData = etData === undefined ? undefined : fromByteString(etData);
    value.closesSession = closesSession;
    value.globalId = globalId;
    return value;
  }

  /** Logs a commit or a preparation under a span of its own. */
  append(
    { transaction }: Session,
    content: LogEntry["content"],
    request: Commit,
    moreBytes = 0,
  ): Promise<number> {
    const parent = request.traceparent ?? transaction.traceparent;
    const span = parent
      ? startSpan(content.case === "preparation" ? "prepare" : "commit", {
          parent,
          attributes: {
            ...databaseAttributes({ system: "postgresql", operation: "INSERT" }),
            "inverta.changes": transaction.steps.length,
            "inverta.transaction.id": request.globalId,
          },
        })
      : undefined;
    const bytes = transaction.bytes + (request.etData?.length ?? 0) + moreBytes;
    const appended = this.#nucleus.logWriter.append(content, bytes, traceparentOf(span));
    if (span) {
      appended.then(
        (position) => endSpan(span.setAttribute("inverta.position", position)),
        (error: unknown) => endSpan(span, error),
      );
    }
    return appended;
  }

  /** Undoes the steps that `chosen` picks. The records stay held, and their unique values reserved. */
  undo(transaction: Transaction, chosen: (step: Step, index: number) => boolean): void {
    const kept: Step[] = [];
    for (const [index, step] of [...transaction.steps.entries()].reverse()) {
      if (!chosen(step, index)) {
        kept.push(step);
        continue;
      }
      const { file, before, change, replaced } = step;
      file.records.undo(change, replaced, before);
      transaction.bytes -= before.length + change.image.length + stepOverheadBytes;
      if (!before) file.freeIsns?.offer(change.isn);
    }
    transaction.steps = kept.reverse();
  }

  /** Follows a commit or the undoing of all steps. It frees the holds, unless `fateOf` keeps or shares some. */
  finish(session: Session, fateOf?: (claim: Claim) => HoldFate): void {
    const { holds, uniqueValues } = this.#nucleus;
    const { transaction } = session;
    transaction.steps = [];
    transaction.savepoints = [];
    transaction.bytes = 0;
    session.client.transactions.add(-transaction.chargedBytes);
    transaction.chargedBytes = 0;
    transaction.traceparent = undefined;
    uniqueValues.release(transaction.reservations);
    for (const claim of transaction.holder.claims) {
      claim.needed = false;
      const fate = fateOf?.(claim) ?? "free";
      if (fate === "free") holds.release(claim);
      else if (fate === "share") holds.share(claim);
    }
    if (transaction.newObjects.size > 0) this.#discardNewObjects(transaction);
    clearTimeout(transaction.timer);
    transaction.timer = undefined;
    if (transaction.isOpen) this.begin(session);
  }

  backOut(session: Session, fateOf?: (claim: Claim) => HoldFate): void {
    this.undo(session.transaction, () => true);
    this.finish(session, fateOf);
  }

  #discardNewObjects({ newObjects }: Transaction): void {
    const { catalog, log } = this.#nucleus;
    discardLargeObjects(catalog.sql, [...newObjects]).catch((error: unknown) =>
      log.warn({ err: error }, "backed-out large objects stay until the next restart"),
    );
    newObjects.clear();
  }
}
