import { Response } from "@inverta/call";
import type { Call, Reply } from "../api/call.ts";
import { InvertaError } from "../api/error.ts";
import { invalidInput, responseError } from "../failures.ts";
import { backOut, commit } from "./commit.ts";
import { type Conversation, isUpdate } from "./conversation.ts";

export interface Transaction {
  /** The conversation's last loss when it began. Any later one is its own. */
  readonly earlierLoss: Reply | undefined;
}

/** What a call depends on. */
export interface Needs {
  /** The transaction in which the program asked for it. */
  transaction?: Transaction | undefined;
  /** The epoch of the command ID that it continues. */
  epoch?: number | undefined;
}

/** Runs the record API's calls in turn, and keeps them within their transaction. */
export class Caller {
  readonly conversation: Conversation;
  readonly #commandIds = new Set<string>();
  #transaction: Transaction | undefined;
  #queue: Promise<unknown> = Promise.resolve();

  constructor(conversation: Conversation) {
    this.conversation = conversation;
  }

  async transaction<Result>(work: () => Promise<Result>): Promise<Result> {
    const { conversation } = this;
    conversation.link.checkNotEnded();
    if (this.#transaction)
      throw invalidInput("the session is in a transaction already; give each concurrent one its own session");
    const transaction = { earlierLoss: conversation.loss };
    this.#transaction = transaction;
    let result: Result;
    try {
      result = await work();
    } catch (error) {
      // Updates that still wait their turn are refused from now on.
      this.#transaction = undefined;
      await this.inTurn(() => backOut(conversation));
      throw error;
    }
    return this.inTurn(async () => {
      try {
        const lost = this.#lossIn(transaction, "commit");
        await (lost ? backOut(conversation) : commit(conversation));
        if (lost) throw lost;
        return result;
      } finally {
        this.#transaction = undefined;
      }
    });
  }

  /** For an update or a hold, which outside a transaction nothing would ever commit or free. */
  requireTransaction(action: string): Transaction {
    if (this.#transaction) return this.#transaction;
    throw invalidInput(`cannot ${action} outside session.transaction()`);
  }

  /** Throws if the call cost the session its work. Any other response is the caller's to judge. */
  run(action: string, call: Call, needs: Needs): Promise<Reply> {
    const { conversation } = this;
    return this.inTurn(async () => {
      const { loss } = conversation;
      const reply = await conversation.persist(call, () => this.#check(action, needs));
      if (conversation.loss === loss) return reply;
      const isLostUpdate = reply.response === Response.connectionLost && isUpdate(call);
      const cause = isLostUpdate
        ? "the connection broke before the reply; the update is not repeated, and the transaction is backed out"
        : `${reply.message}${reply.response === Response.backedOut ? "" : "; the transaction is backed out"}`;
      throw responseError(action, reply, { code: "backed-out", cause });
    });
  }

  /** The tilde keeps these apart from the command IDs that programs choose. */
  takeCommandId(): string {
    for (let number = 0; ; number++) {
      const id = `~${number.toString(36).padStart(3, "0")}`;
      if (!this.#commandIds.has(id)) {
        this.#commandIds.add(id);
        return id;
      }
    }
  }

  async releaseCommandId(commandId: string): Promise<void> {
    await this.inTurn(() => this.conversation.release(commandId));
    this.#commandIds.delete(commandId);
  }

  inTurn<Result>(step: () => Promise<Result>): Promise<Result> {
    const result = this.#queue.then(step);
    this.#queue = result.catch(() => {});
    return result;
  }

  #check(action: string, { transaction, epoch }: Needs): void {
    const { conversation } = this;
    if (!conversation.hasDefaultEncoding)
      throw invalidInput(`cannot ${action} in a session whose OP set an encoding or a time zone`);
    if (transaction && transaction !== this.#transaction)
      throw invalidInput(`cannot ${action} after its transaction has ended`);
    const lost = this.#transaction && this.#lossIn(this.#transaction, action);
    if (lost) throw lost;
    if (epoch !== undefined && epoch !== conversation.epoch) {
      const message = `cannot ${action} any further: the nucleus has lost the session, and with it the place of this read`;
      throw new InvertaError("backed-out", message, { response: Response.backedOut });
    }
  }

  /** A program that catches a backout must not go on to commit the rest. */
  #lossIn({ earlierLoss }: Transaction, action: string): InvertaError | undefined {
    const { loss } = this.conversation;
    if (!loss || loss === earlierLoss) return undefined;
    const cause = `the transaction was backed out earlier: ${loss.message}`;
    return responseError(action, loss, { code: "backed-out", cause });
  }
}
