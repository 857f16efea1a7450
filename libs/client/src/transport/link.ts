import type { ClientNames, DirectCall, DirectReply } from "@inverta/api/call/v1/direct_call";
import { describeResponse, Response } from "@inverta/call";
import type { Call, Reply } from "../api/call.ts";
import { invalidInput } from "../failures.ts";
import { callToMessage, localReply, replyFromMessage } from "./messages.ts";
import type { Stream } from "./stream.ts";
import type { Streams } from "./streams.ts";

const restartSubcode = 4;

/** Carries one session's calls, one at a time, as an Adabas link routine does. It never repeats one. */
export class Link {
  readonly streams: Streams;
  readonly database: number;
  readonly #number: number;
  readonly #names: ClientNames | undefined;
  /** For each database, the stream that carried the last call, and whether that left anything to lose. */
  readonly #routes = new Map<number, { stream: Stream; hasState: boolean }>();
  #running = false;
  #abandoned = false;

  constructor(streams: Streams, number: number, database: number, names: ClientNames | undefined) {
    this.#names = names;
    this.streams = streams;
    this.#number = number;
    this.database = database;
  }

  /** Whether the session's own database knew of an OP, holds or command IDs at the last reply. */
  get hasState(): boolean {
    return this.#routes.get(this.database)?.hasState ?? false;
  }

  get hasEnded(): boolean {
    return this.#abandoned || this.streams.isClosed;
  }

  checkNotEnded(): void {
    if (this.hasEnded) throw invalidInput("the session has ended");
  }

  async call(call: Call): Promise<Reply> {
    this.checkNotEnded();
    const database = call.database || this.database;
    const message = callToMessage(call, database);
    if (this.#names) message.names = this.#names;
    if (this.#running) return replyFromMessage(standardReply(message, Response.callInProgress));
    this.#running = true;
    try {
      return replyFromMessage(await this.#send(database, message));
    } finally {
      this.#running = false;
    }
  }

  abandon(): void {
    this.#abandoned = true;
    for (const { stream } of this.#routes.values()) stream.abandon(this.#number);
    this.#routes.clear();
  }

  async #send(database: number, message: DirectCall): Promise<DirectReply> {
    let stream: Stream;
    try {
      const found = this.streams.to(database);
      stream = found instanceof Promise ? await found : found;
    } catch (error) {
      return localReply(message, Response.databaseNotActive, 0, (error as Error).message);
    }
    if (this.#abandoned || !stream.isOpen) return standardReply(message, Response.databaseNotActive);

    let route = this.#routes.get(database);
    if (route?.stream !== stream) {
      const lost = route?.hasState && message.controlBlock?.command !== "OP";
      route = { stream, hasState: false };
      this.#routes.set(database, route);
      const cause = "the connection to the nucleus was lost, so the session's transaction was backed out";
      if (lost) return localReply(message, Response.backedOut, restartSubcode, cause);
    }
    const answer = await stream.call(this.#number, message);
    if (!answer?.reply) return standardReply(message, Response.connectionLost);
    route.hasState = answer.hasState;
    return answer.reply;
  }
}

function standardReply(call: DirectCall, response: number): DirectReply {
  return localReply(call, response, 0, describeResponse(response));
}
