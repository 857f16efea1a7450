import type { DirectCall, DirectReply } from "@inverta/api/call/v1/direct_call";
import { describeResponse, Response } from "@inverta/call";
import type { Call, Reply } from "./call.ts";
import { callToMessage, localReply, replyFromMessage } from "./messages.ts";
import type { Stream } from "./stream.ts";
import type { Streams } from "./streams.ts";

const restartSubcode = 4;

/** One Adabas user. It has a transaction in each database that it calls, and runs one call at a time. */
export class Session {
  readonly #streams: Streams;
  readonly #number: number;
  readonly #database: number;
  /** For each database, the stream that carried the last call, and whether that left anything to lose. */
  readonly #links = new Map<number, { stream: Stream; hasState: boolean }>();
  #running = false;
  #abandoned = false;

  /** @internal Use `Client.session`. */
  constructor(streams: Streams, number: number, database: number) {
    this.#streams = streams;
    this.#number = number;
    this.#database = database;
  }

  /**
   * Runs a direct call. It is never repeated. Like an Adabas link routine, this answers 148 if the database
   * cannot be reached, 149 if the connection breaks during the call, and 9 once if the session's OP, holds or
   * command IDs were lost with a connection. It rejects only for a call that is not well formed.
   */
  async call(call: Call): Promise<Reply> {
    if (this.#abandoned || this.#streams.isClosed) throw new Error("the session has ended");
    const database = call.database || this.#database;
    const message = callToMessage(call, database);
    if (this.#running) return replyFromMessage(standardReply(message, Response.callInProgress));
    this.#running = true;
    try {
      return replyFromMessage(await this.#send(database, message));
    } finally {
      this.#running = false;
    }
  }

  /** Backs out what is open and ends the session, without waiting. To commit instead, call CL first. */
  abandon(): void {
    this.#abandoned = true;
    for (const { stream } of this.#links.values()) stream.abandon(this.#number);
    this.#links.clear();
  }

  async #send(database: number, message: DirectCall): Promise<DirectReply> {
    let stream: Stream;
    try {
      const found = this.#streams.to(database);
      stream = found instanceof Promise ? await found : found;
    } catch (error) {
      return localReply(message, Response.databaseNotActive, 0, (error as Error).message);
    }
    if (this.#abandoned || !stream.isOpen) return standardReply(message, Response.databaseNotActive);

    let link = this.#links.get(database);
    if (link?.stream !== stream) {
      const lost = link?.hasState && message.controlBlock?.command !== "OP";
      link = { stream, hasState: false };
      this.#links.set(database, link);
      const cause = "the connection to the nucleus was lost, so the session's transaction was backed out";
      if (lost) return localReply(message, Response.backedOut, restartSubcode, cause);
    }
    const answer = await stream.call(this.#number, message);
    if (!answer?.reply) return standardReply(message, Response.connectionLost);
    link.hasState = answer.hasState;
    return answer.reply;
  }
}

function standardReply(call: DirectCall, response: number): DirectReply {
  return localReply(call, response, 0, describeResponse(response));
}
