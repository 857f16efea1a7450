import { type DirectCall, type DirectReply, TransactionState } from "@inverta/api/call/v1/direct_call";
import { newCallRouting } from "@inverta/api/wire/call/v1/direct_call";
import { Response, type ResponseError } from "@inverta/call";
import type { Outcome } from "@inverta/call-server";
import { type Link, localReply } from "@inverta/client/transport";
import { Branches, backedOut, lossResponses, plainCall } from "./branches.ts";
import type { Coordinator } from "./coordinator.ts";
import { backOut, commit, type Ending, failed } from "./endings.ts";
import { Savepoints } from "./savepoints.ts";

const mayWait = new Set(["L4", "L5", "L6", "S4", "HI", "A1", "A4", "E1", "E4", "N1", "N2"]);
const mayEnd = new Set(["ET", "BT", "CL", "MC"]);

/**
 * One user's work in all databases since its last ET or BT. Every call to a nucleus goes through it. If any part
 * is lost, all are backed out, and nothing runs until the user has had response 9.
 */
export class GlobalTransaction {
  readonly #coordinator: Coordinator;
  readonly #branches: Branches;
  readonly #savepoints = new Savepoints();
  #callsInFlight = 0;
  /** The user has had a 148 or the like for the loss. */
  #wasWarned = false;
  /** After that, its call was an OP for the database that had failed. */
  #startsAnew = false;

  constructor(link: Link, coordinator: Coordinator) {
    this.#coordinator = coordinator;
    this.#branches = new Branches(link);
  }

  get isOpen(): boolean {
    return this.#branches.size > 0;
  }

  get hasChanges(): boolean {
    return this.#branches.changed.length > 0;
  }

  /** The user is yet to hear of a backout. */
  get isLost(): boolean {
    return this.#branches.loss !== undefined;
  }

  /** Those in which it holds or has changed records. */
  get databases(): number[] {
    return this.#branches.databases;
  }

  /** Told of each database that gives response 9, also to a call of this object's own. */
  set onBackout(handler: (database: number) => void) {
    this.#branches.onBackout = handler;
  }

  /** Whether an ET or BT for that database may simply be sent there. */
  isConfinedTo(database: number): boolean {
    return !this.#branches.hasOtherThan(database) && this.#savepoints.areThoseOf(database);
  }

  /** One at a time for each database. */
  async send(database: number, message: DirectCall, command: string): Promise<DirectReply> {
    const branches = this.#branches;
    if (branches.loss) {
      this.#startsAnew = command === "OP" && this.#wasWarned && branches.unreached.has(database);
      if (command !== "OP") return this.#tell(branches.loss, database, message);
    }
    const isSpread = this.#callsInFlight++ > 0 || branches.hasOtherThan(database);
    const sent = isSpread && mayWait.has(command) ? this.#withWaitLimit(message) : message;
    const reply = await branches.send(database, sent, command);
    this.#callsInFlight--;
    if (mayEnd.has(command) && reply.transaction !== TransactionState.UNSPECIFIED)
      this.#savepoints.adopt(database, reply.savepoints);
    return reply;
  }

  async end(ending: Ending): Promise<Outcome> {
    const branches = this.#branches;
    if (branches.loss) return failed(branches.loss);
    const { command, option1, option2 } = ending.callFor(ending.home);
    if (command !== "CL" && (option1 === "S" || option2 === "S"))
      return command === "ET"
        ? this.#savepoints.set(branches, ending)
        : this.#savepoints.returnTo(branches, ending);
    const outcome = await (command === "BT"
      ? backOut(branches, ending)
      : commit(this.#coordinator, branches, ending));
    // An ET that its only database refuses leaves the transaction as it was.
    if (!this.hasChanges) this.#savepoints.clear();
    return outcome;
  }

  /** Called with the response that the user gets for each of its calls. */
  settle(response: number): Promise<void> | undefined {
    const branches = this.#branches;
    const isLoss = response !== Response.ok && lossResponses.has(response);
    if (!isLoss && !branches.loss) return undefined;
    // The program may start again, so the rest must go even if this database had no part.
    if (branches.size > 0) branches.loss ??= backedOut(`an earlier call got response ${response}`);
    this.#savepoints.clear();
    this.#wasWarned ||= isLoss;
    const isTold = response === Response.backedOut || (response === Response.ok && this.#startsAnew);
    this.#startsAnew = false;
    return branches.backOut().then(() => {
      if (branches.loss && (!isTold || branches.size > 0)) return;
      branches.loss = undefined;
      branches.unreached.clear();
      this.#wasWarned = false;
    });
  }

  /** A database that was away has its own 9 to give. A BT takes that, so that the user gets only one. */
  async #tell(loss: ResponseError, database: number, message: DirectCall): Promise<DirectReply> {
    if (this.#branches.unreached.has(database)) {
      const reply = await this.#branches.send(database, plainCall("BT"), "BT");
      const { response = Response.ok, subcode = 0 } = reply.controlBlock ?? {};
      if (lossResponses.has(response)) return localReply(message, response, subcode, reply.message);
    }
    return localReply(message, loss.response, loss.subcode, loss.message);
  }

  /** Every cycle across databases has a user that waits in one while it holds in another. */
  #withWaitLimit(message: DirectCall): DirectCall {
    // The spread lets one user give way before the other does too.
    const holdWaitMs = Math.round(this.#coordinator.holdWaitMs * (1 + Math.random() / 4));
    return { ...message, routing: { ...(message.routing ?? newCallRouting()), holdWaitMs } };
  }
}
