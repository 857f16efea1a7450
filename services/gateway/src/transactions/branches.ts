import { type DirectCall, type DirectReply, TransactionState } from "@inverta/api/call/v1/direct_call";
import { newControlBlock, newDirectCall } from "@inverta/api/wire/call/v1/direct_call";
import { Response, ResponseError } from "@inverta/call";
import { type Call, failureOf, messageOf, type Outcome, outcomeOf } from "@inverta/call-server";
import type { Link } from "@inverta/client/transport";

type Phase = Partial<Pick<NonNullable<DirectCall["routing"]>, "prepare" | "completes">>;

/** Programs take these to mean that their transaction is gone. */
export const lossResponses: ReadonlySet<number> = new Set([
  Response.backedOut,
  Response.ioError,
  Response.databaseNotActive,
  Response.connectionLost,
]);

const restartSubcode = 4;

export function backedOut(cause: string, subcode = restartSubcode): ResponseError {
  return new ResponseError(Response.backedOut, `${cause}, so the transaction was backed out everywhere`, {
    subcode,
  });
}

/** What one user has open in each database, as the replies tell. */
export class Branches {
  /** Set once a database has lost its part. The rest must not commit. */
  loss: ResponseError | undefined;
  /** They lost their part and could not be reached, so each still has a response 9 to give. */
  readonly unreached = new Set<number>();
  /** A response 9 may mean that the nucleus has forgotten the session's OP, and not each reaches the caller. */
  onBackout: (database: number) => void = () => {};
  readonly #link: Link;
  readonly #open = new Map<number, TransactionState>();

  constructor(link: Link) {
    this.#link = link;
  }

  get size(): number {
    return this.#open.size;
  }

  get databases(): number[] {
    return [...this.#open.keys()];
  }

  get changed(): number[] {
    return this.databases.filter((database) => this.#open.get(database) === TransactionState.CHANGES);
  }

  hasOtherThan(database: number): boolean {
    return this.#open.size > Number(this.#open.has(database));
  }

  async send(database: number, message: DirectCall, command: string): Promise<DirectReply> {
    const reply = await this.#link.send(database, message, command);
    const state = reply.transaction;
    const response = reply.controlBlock?.response ?? Response.ok;
    if (state === TransactionState.LOST || (response !== Response.ok && lossResponses.has(response)))
      this.#noteLoss(database, reply, response);
    else if (state === TransactionState.NONE) this.#open.delete(database);
    // A call that was refused at the door says nothing of the session.
    else if (state !== TransactionState.UNSPECIFIED) this.#open.set(database, state);
    return reply;
  }

  async ask(database: number, call: Call, phase?: Phase): Promise<Outcome> {
    const message = messageOf(call);
    if (message.routing) Object.assign(message.routing, phase);
    return outcomeOf(await this.send(database, message, call.command));
  }

  #noteLoss(database: number, reply: DirectReply, response: number): void {
    const isPending = reply.transaction === TransactionState.LOST;
    const wasOpen = this.#open.delete(database);
    if (response === Response.backedOut) this.onBackout(database);
    if (!wasOpen && !isPending) return;
    if (response === Response.backedOut) this.loss = failureOf(reply);
    else this.loss ??= backedOut(`database ${database} lost its part`);
    if (response === Response.databaseNotActive || response === Response.connectionLost)
      this.unreached.add(database);
    // So it gets the BT, whose response gives the cause.
    else if (isPending) this.#open.set(database, TransactionState.HOLDS);
  }

  /** One that refuses stays open, and keeps the loss from being forgotten. */
  async backOut(): Promise<void> {
    const backOut = async (database: number): Promise<void> => {
      const { controlBlock } = await this.send(database, plainCall("BT"), "BT");
      // An exclusive user has no BT, and no changes either.
      if (
        controlBlock?.response === Response.invalidCommand &&
        this.#open.get(database) === TransactionState.HOLDS
      )
        await this.send(database, plainCall("ET"), "ET");
    };
    await Promise.all(this.databases.map(backOut));
  }
}

export function plainCall(command: string): DirectCall {
  return { ...newDirectCall(), controlBlock: { ...newControlBlock(), command } };
}
