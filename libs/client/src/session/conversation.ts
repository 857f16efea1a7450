import { Response } from "@inverta/call";
import type { Call, Reply } from "../api/call.ts";
import type { Link } from "../transport/link.ts";
import { Patience } from "./patience.ts";

const updates = new Set(["N1", "N2", "A1", "A4", "E1", "E4"]);
const holds = new Set(["L4", "L5", "L6", "S4", "HI"]);
const userIdInUseSubcode = 64;

/** What the session's transaction has in the nucleus. */
export type Work = "none" | "holds" | "changes";

export function isUpdate({ command }: Call): boolean {
  return updates.has(command);
}

/** Whether the reply says that the transaction is gone, or after an ET that it may be. */
export function isLoss({ response }: Reply): boolean {
  return (
    response === Response.backedOut ||
    response === Response.ioError ||
    response === Response.databaseNotActive ||
    response === Response.connectionLost
  );
}

function isUnreachable({ response }: Reply): boolean {
  return response === Response.databaseNotActive || response === Response.connectionLost;
}

function isUserIdInUse({ response, subcode }: Reply): boolean {
  return (
    response === Response.openConflict || (response === Response.backedOut && subcode === userIdInUseSubcode)
  );
}

/** Follows a session's state in its own database, and in those that share its transaction, by the replies, and so knows which calls are safe to repeat. */
export class Conversation {
  readonly link: Link;
  readonly userId: string | undefined;
  work: Work = "none";
  /** Of the user's last commit. */
  sequence = 0;
  /** Rises whenever the nucleus forgets the session's command IDs. */
  epoch = 0;
  /** The last reply that cost the session work it had done, or was doing. */
  loss: Reply | undefined;
  /** False after an OP that changed the form of values, on which the record API relies. */
  hasDefaultEncoding = true;
  readonly #reconnectMs: number;
  #needsOpen: boolean;
  #hasOpened = false;
  #usesDirectCalls = false;
  /** A response 9 that the record API got over, which direct calls must still hear of. */
  #untold: Reply | undefined;

  constructor(link: Link, userId: string | undefined, reconnectMs: number) {
    this.link = link;
    this.userId = userId;
    this.#reconnectMs = reconnectMs;
    this.#needsOpen = userId !== undefined;
  }

  get isOpen(): boolean {
    return this.#hasOpened && !this.#needsOpen;
  }

  /** A database that has never answered is more likely a wrong address than a restart. */
  patience(): Patience {
    return new Patience(this.link.streams.latest(this.link.database) ? this.#reconnectMs : 0);
  }

  /** A program's own call. */
  async direct(call: Call): Promise<Reply> {
    const { database, streams } = this.link;
    if (call.database && call.database !== database) {
      if (!(await streams.share(call.database, database))) return this.link.call(call);
      if (call.command === "OP" || call.command === "CL") return this.#besideOwn(call);
    }
    const untold = this.#untold;
    this.#untold = undefined;
    this.#usesDirectCalls = true;
    if (call.command === "OP") return this.once(call);
    if (untold) return untold;
    const opened = this.#needsOpen ? await this.#open() : undefined;
    return opened?.response ? opened : this.once(call);
  }

  /**
   * Tries again while the database is away, but only if the transaction had nothing to lose, and an update
   * only if it surely was not run. `check` comes before each attempt, and may throw.
   */
  async persist(call: Call, check: () => void): Promise<Reply> {
    const { loss } = this;
    let patience: Patience | undefined;
    for (let backouts = 0; ; ) {
      const opened = this.#needsOpen ? await this.reopen() : undefined;
      if (opened?.response) return opened;
      check();
      const reply = await this.once(call);
      if (reply.response === Response.ok || this.loss !== loss) return reply;
      if (reply.response === Response.backedOut && backouts++ === 0) {
        // OP is also the cure where the database insists on one.
        this.#needsOpen ||= !this.link.hasState;
        if (this.#usesDirectCalls) this.#untold = reply;
        continue;
      }
      patience ??= this.patience();
      if (!isUnreachable(reply) || !(await patience.pause())) return reply;
    }
  }

  /**
   * OP, as often as it takes. The user ID stays in use until the nucleus has ended the earlier session, which
   * it does only after that session's last call. So the sequence number that comes back is final.
   */
  async reopen(): Promise<Reply> {
    const patience = this.patience();
    for (;;) {
      const reply = await this.#open();
      const isPassing = isUserIdInUse(reply) ? this.#hasOpened : isLoss(reply);
      if (!isPassing || !(await patience.pause())) return reply;
    }
  }

  /** RC. It cannot fail the program, which may be leaving a loop with an error of its own. */
  async release(commandId: string): Promise<void> {
    if (this.link.hasEnded) return;
    const reply = await this.once({ command: "RC", commandId });
    if (reply.response !== Response.backedOut) return;
    if (this.#usesDirectCalls) this.#untold = reply;
    // Response 9 stands in for the call, and may leave the command IDs as they are.
    if (this.link.hasState && !this.link.hasEnded) await this.once({ command: "RC", commandId });
  }

  async once(call: Call): Promise<Reply> {
    const reply = await this.link.call(call);
    if (isLoss(reply)) this.#noteLoss(call, reply);
    else if (updates.has(call.command))
      this.work = reply.response && this.work !== "changes" ? "holds" : "changes";
    else if (holds.has(call.command) && this.work === "none") this.work = "holds";
    else if (reply.response === Response.ok) this.#noteSessionCommand(call, reply);
    return reply;
  }

  /** An OP or CL of another database leaves this one's as it is, but may end the transaction that they share. */
  async #besideOwn(call: Call): Promise<Reply> {
    const reply = await this.link.call(call);
    if (isLoss(reply)) this.#noteLoss(call, reply);
    else if (call.command === "CL" && reply.response === Response.ok) this.work = "none";
    return reply;
  }

  async #open(): Promise<Reply> {
    const reply = await this.once({ command: "OP", additions1: this.userId, recordBuffer: "." });
    // The nucleus may have granted the user ID to a connection that it does not yet know to be dead.
    if (reply.response === Response.connectionLost) this.#hasOpened = true;
    return reply;
  }

  #noteLoss(call: Call, reply: Reply): void {
    const wasUpdating = reply.response === Response.connectionLost && isUpdate(call);
    if (this.work !== "none" || wasUpdating) this.loss = reply;
    this.work = "none";
    if (reply.response === Response.backedOut && !this.link.hasState) this.#forget();
  }

  #noteSessionCommand(
    { command, option1, option2, option3, recordBuffer = "" }: Call,
    { commandId }: Reply,
  ): void {
    if (command === "OP" || command === "CL") {
      this.#forget();
      this.work = "none";
      if (command === "CL") return;
      this.sequence = commandId.readUInt32LE();
      this.hasDefaultEncoding = !/ARC|CODE|WCHARSET|TZ/.test(Buffer.from(recordBuffer).toString("latin1"));
      this.#needsOpen = false;
      this.#hasOpened = true;
    } else if ((command === "ET" || command === "BT") && option1 !== "S" && option2 !== "S") {
      if (command === "ET") this.sequence = commandId.readUInt32LE() || this.sequence;
      // Their options can keep holds, and BT's even changes.
      if (command === "BT" && option2 === "F") return;
      this.work = option1?.trim() || option3?.trim() ? "holds" : "none";
    }
  }

  #forget(): void {
    this.epoch++;
    this.hasDefaultEncoding = true;
    this.#needsOpen = this.userId !== undefined;
  }
}
