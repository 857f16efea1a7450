import type { ClientNames, DirectCall, DirectReply } from "@inverta/api/call/v1/direct_call";
import { describeResponse, Response } from "@inverta/call";
import type { Call, Reply } from "../api/call.ts";
import { invalidInput } from "../failures.ts";
import { callToMessage, localReply, replyFromMessage } from "./messages.ts";
import { RefusedError } from "./peer.ts";
import type { Stream } from "./stream.ts";
import type { Streams } from "./streams.ts";

const restartSubcode = 4;

/** A session's way to one database, or to all that a gateway serves: they have one transaction. */
interface Route {
  /** It carried the last call. */
  stream: Stream;
  /** Whether it has led to more than one database. */
  isShared: boolean;
  /** Whether that left anything to lose. */
  hasState: boolean;
  /** Those that the nucleus is known to have. */
  names?: ClientNames | undefined;
}

/** Carries one session's calls, one at a time, as an Adabas link routine does. It never repeats one. */
export class Link {
  readonly streams: Streams;
  readonly database: number;
  /** They are replaced, never changed. */
  names: ClientNames;
  readonly #number: number;
  readonly #routes = new Map<number, Route>();
  #running = false;
  #abandoned = false;

  constructor(streams: Streams, number: number, database: number, names: ClientNames) {
    this.names = names;
    this.streams = streams;
    this.#number = number;
    this.database = database;
  }

  /** Whether the session's own database knew of an OP, holds or command IDs at the last reply. */
  get hasState(): boolean {
    return this.#routes.get(this.database)?.hasState ?? false;
  }

  get hasStateAnywhere(): boolean {
    for (const { hasState } of this.#routes.values()) if (hasState) return true;
    return false;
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
    if (this.#running) return replyFromMessage(standardReply(message, Response.callInProgress));
    this.#running = true;
    try {
      return replyFromMessage(await this.send(database, message, call.command));
    } finally {
      this.#running = false;
    }
  }

  abandon(): void {
    this.#abandoned = true;
    for (const { stream } of this.#routes.values()) stream.abandon(this.#number);
    this.#routes.clear();
  }

  /** For a caller that has its own message, such as a raw one. A response given here has no raw form. */
  async send(database: number, message: DirectCall, command: string): Promise<DirectReply> {
    const { names } = this;
    let stream: Stream;
    try {
      const found = this.streams.to(database);
      stream = found instanceof Promise ? await found : found;
    } catch (error) {
      const response =
        error instanceof RefusedError ? Response.securityViolation : Response.databaseNotActive;
      return localReply(message, response, 0, (error as Error).message);
    }
    if (this.#abandoned || !stream.isOpen) return standardReply(message, Response.databaseNotActive);

    let route = this.#routes.get(database);
    if (!route) {
      const shared = stream.isGateway
        ? [...this.#routes.values()].find((other) => other.stream.isGateway)
        : undefined;
      route = Object.assign(shared ?? { stream, hasState: false }, { isShared: shared !== undefined });
      this.#routes.set(database, route);
    }
    if (route.stream !== stream) {
      // An OP starts anew, but only in its own database.
      const lost = route.hasState && (command !== "OP" || route.isShared);
      Object.assign(route, { stream, hasState: false, names: undefined });
      const cause = `the connection to the ${stream.isGateway ? "gateway" : "nucleus"} was lost, so the session's transaction was backed out`;
      if (lost) return localReply(message, Response.backedOut, restartSubcode, cause);
    }
    if (route.names !== names) message.names = names;
    const answer = await stream.call(this.#number, message);
    if (!answer?.reply) return standardReply(message, Response.connectionLost);
    route.hasState = answer.hasState;
    // A call that was refused may not have reached its session.
    if (message.names) route.names = answer.reply.controlBlock?.response === Response.ok ? names : undefined;
    return answer.reply;
  }
}

function standardReply(call: DirectCall, response: number): DirectReply {
  return localReply(call, response, 0, describeResponse(response));
}
