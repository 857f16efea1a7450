import { create } from "@bufbuild/protobuf";
import { RecordChangeSchema, TransactionSchema } from "@inverta/api/plog/v1/log_entry";
import { type ByteString, fromByteString } from "@inverta/encoding";
import { endSpan, startSpan, traceparentOf } from "@inverta/service";
import type { OpenFile } from "../files/open-file.ts";
import type { Claim } from "../holds/hold-queue.ts";
import type { Nucleus } from "../nucleus.ts";
import { backoutResponse } from "./backout-causes.ts";
import type { Session } from "./session.ts";
import type { Transaction } from "./transaction.ts";

export interface Commit {
  etData?: ByteString | undefined;
  closesSession?: boolean;
  traceparent?: string | undefined;
}

/** What a change adds to the log besides its images. */
const stepOverheadBytes = 32;

/** Changes records under a transaction, and commits or undoes them. */
export class Transactions {
  readonly #nucleus: Nucleus;

  constructor(nucleus: Nucleus) {
    this.#nucleus = nucleus;
  }

  /** Starts the transaction's clock, if this is its first hold or wait. */
  begin(session: Session): void {
    const { settings, users } = this.#nucleus;
    const seconds = session.profile?.transactionSeconds || settings.transactionSeconds;
    session.transaction.timer ??= setTimeout(
      () => users.interrupt(session, "transactionTime"),
      seconds * 1000,
    );
  }

  /** Stops the clock if nothing is held any more. */
  settle(transaction: Transaction): void {
    if (transaction.timer === undefined || transaction.isOpen) return;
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
    transaction.bytes = bytes;
    transaction.steps.push({ file, before, ...file.records.change(claim.hold.isn, after) });
    claim.lasting = claim.changed = true;
  }

  /** Makes the changes durable, still holding their records. Returns whether there was anything to log. */
  async commit(session: Session, { etData, closesSession = false, traceparent }: Commit): Promise<boolean> {
    const { logWriter, pool } = this.#nucleus;
    const { transaction } = session;
    const userId = session.profile?.userId ?? "";
    const { steps } = transaction;
    if (steps.length === 0 && etData === undefined && !(closesSession && userId)) return false;

    // From here on the outcome is the log's to decide, so the time limit no longer applies.
    clearTimeout(transaction.timer);
    transaction.timer = undefined;
    const changes = steps.map(({ file, before, change }) =>
      create(RecordChangeSchema, {
        file: file.number,
        isn: BigInt(change.isn),
        before: fromByteString(before),
        after: fromByteString(change.image),
      }),
    );
    const value = create(TransactionSchema, {
      changes,
      session: session.identity,
      userId,
      sequence: ++session.sequence,
      etData: etData === undefined ? undefined : fromByteString(etData),
      closesSession,
    });
    const parent = traceparent ?? transaction.traceparent;
    const span = parent
      ? startSpan("commit", { parent, attributes: { "inverta.changes": steps.length } })
      : undefined;
    const bytes = transaction.bytes + (etData?.length ?? 0);
    const position = await logWriter.append({ case: "transaction", value }, bytes, traceparentOf(span));
    for (const { change } of steps) pool.commit(change, position);
    endSpan(span?.setAttribute("inverta.position", position));
    this.#forgetSteps(transaction);
    return true;
  }

  /** Undoes the changes, still holding their records. */
  undo(transaction: Transaction): void {
    for (const { file, change, replaced } of transaction.steps.reverse()) file.records.undo(change, replaced);
    this.#forgetSteps(transaction);
  }

  /** Frees the holds, or those that `chosen` picks. No change may be pending. */
  releaseHolds(transaction: Transaction, chosen: (claim: Claim) => boolean = () => true): void {
    for (const claim of transaction.holder.claims) {
      claim.changed = false;
      if (chosen(claim)) this.#nucleus.holds.release(claim);
    }
    clearTimeout(transaction.timer);
    transaction.timer = undefined;
  }

  backOut(transaction: Transaction): void {
    this.undo(transaction);
    this.releaseHolds(transaction);
  }

  #forgetSteps(transaction: Transaction): void {
    transaction.steps = [];
    transaction.bytes = 0;
    transaction.traceparent = undefined;
    this.#nucleus.uniqueValues.release(transaction.reservations);
  }
}
