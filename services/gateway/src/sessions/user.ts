import { setTimeout } from "node:timers/promises";
import type { ClientNames, DirectCall, DirectReply } from "@inverta/api/call/v1/direct_call";
import { Response, ResponseError } from "@inverta/call";
import { type Arrival, type Call, callOf, failureOf, outlineOf, replyOf } from "@inverta/call-server";
import type { ClientProfile } from "@inverta/catalog";
import type { Link } from "@inverta/client/transport";
import { type Answer, outcomeOfError, type Router, responseIn } from "../routing/router.ts";
import { DEFAULT_PAGE } from "../routing/translation.ts";
import type { Captures } from "./captures.ts";
import { jobOf, profileFor, retryRuleFor } from "./profiles.ts";
import { runSessionApi, SESSION_API_COMMAND } from "./session-api.ts";

/** A user's sessions at the nuclei, and the routing that goes with them. */
export interface Connections {
  readonly link: Link;
  readonly router: Router;
  /** Backs out what is open. */
  end(): void;
}

export interface UserSurroundings {
  readonly number: number;
  readonly transport: "gRPC" | "ADATCP";
  /** Its token, role or certificate. */
  readonly principal: string;
  readonly captures: Captures;
  connect(): Connections;
  onEnd(): void;
}

/** The System Coordinator's, for a session that has timed out. */
const TIMED_OUT_SUBCODE = 79;
/** A session of unary calls has no stream that would end it. The nuclei's own limits come long before. */
const FORGET_MS = 3_600_000;
const noArrival: Arrival = { method: "CallStream", timeMs: 0, routeMicros: 0, traceparent: "" };

/** One Adabas user of the gateway, over gRPC or ADATCP. It runs one call at a time. */
export class User {
  readonly surroundings: UserSurroundings;
  readonly startedMs = Date.now();
  lastActiveMs = performance.now();
  calls = 0;
  isRunning = false;
  onInactive: (() => void) | undefined;
  /** What it has asked for through the session API, in place of its profile's settings. */
  readonly choices: { job?: string; category?: string; pages?: string[]; capturesAll?: boolean } = {};
  #connections: Connections;
  #profile: { found: ClientProfile | undefined; among: readonly ClientProfile[]; job: string } | undefined;
  #transactionStartedMs = 0;
  #timedOut: ResponseError | undefined;
  #hasEnded = false;

  constructor(surroundings: UserSurroundings) {
    this.surroundings = surroundings;
    this.#connections = surroundings.connect();
  }

  get names(): ClientNames {
    return this.#connections.link.names;
  }

  set names(names: ClientNames) {
    this.#connections.link.names = names;
  }

  get router(): Router {
    return this.#connections.router;
  }

  get job(): string {
    return this.choices.job ?? jobOf(this.names);
  }

  get profile(): ClientProfile | undefined {
    const { profiles } = this.router.routes.state;
    if (profiles.length === 0) return undefined;
    const { job } = this;
    if (this.#profile?.among !== profiles || this.#profile.job !== job)
      this.#profile = { found: profileFor(profiles, job), among: profiles, job };
    return this.#profile.found;
  }

  /** Whether a fresh session would behave differently. */
  get hasState(): boolean {
    const { link, router } = this.#connections;
    return (
      link.hasStateAnywhere ||
      router.hasState ||
      router.translation.overrideCount > 0 ||
      this.#timedOut !== undefined ||
      Object.keys(this.choices).length > 0
    );
  }

  /** A response that a link routine would give has no raw form. */
  async send(database: number, message: DirectCall, command: string): Promise<DirectReply> {
    const { router, profile } = this;
    const { transaction } = router;
    this.isRunning = true;
    this.calls++;
    if (!transaction.isOpen) this.#transactionStartedMs = performance.now();
    if (router.isBetweenWork) this.applyChoices();
    try {
      const isOrdinary =
        !profile && !this.#timedOut && !this.choices.capturesAll && command !== SESSION_API_COMMAND;
      const reply = await (isOrdinary && router.passesOn(database, command)
        ? transaction.send(database, message, command)
        : this.#run(database, message));
      const settling = transaction.settle(responseIn(reply));
      if (settling) await settling;
      return reply;
    } finally {
      this.isRunning = false;
      this.lastActiveMs = performance.now();
    }
  }

  /** Takes the active rules, and the category and pages that it has chosen or its profile has. */
  applyChoices(): void {
    const { translation, routes } = this.router;
    const settings = this.profile?.settings;
    translation.rules = routes.state.rules;
    translation.category = this.choices.category ?? settings?.category ?? "";
    translation.pages = this.choices.pages ?? (settings?.pages.length ? settings.pages : defaultPages);
  }

  /** Called about once a second. */
  checkTime(nowMs: number): void {
    const idleMs = this.isRunning ? 0 : nowMs - this.lastActiveMs;
    if (idleMs > FORGET_MS) this.onInactive?.();
    const { inactivitySeconds = 0, transactionSeconds = 0 } = this.profile?.settings ?? {};
    if (this.isRunning || this.#timedOut || this.#hasEnded) return;
    const { link, router } = this.#connections;
    if (inactivitySeconds && idleMs > 1000 * inactivitySeconds && (link.hasStateAnywhere || router.hasState))
      this.#timeOut(`the session was inactive for more than its profile's ${inactivitySeconds} seconds`);
    else if (
      transactionSeconds &&
      router.transaction.isOpen &&
      nowMs - this.#transactionStartedMs > 1000 * transactionSeconds
    )
      this.#timeOut(`the transaction lasted more than its profile's ${transactionSeconds} seconds`);
  }

  end(): void {
    if (this.#hasEnded) return;
    this.#hasEnded = true;
    this.#connections.end();
    this.surroundings.onEnd();
  }

  async #run(database: number, message: DirectCall): Promise<DirectReply> {
    const outline = outlineOf(message);
    const { call, fault = this.#timedOut } = callOf(outline, noArrival);
    if (fault === this.#timedOut) this.#timedOut = undefined;
    const answer = fault ? outcomeOfError(fault) : await this.#withRetries(database, call, message);
    const reply = "result" in answer ? replyOf(outline, answer, this.router.editionOf(database)) : answer;
    const { response = 0, subcode = 0 } = reply.controlBlock ?? {};
    if (this.#captures(response))
      this.surroundings.captures.add(call, {
        session: this.surroundings.number,
        job: this.job,
        database,
        response,
        subcode,
        message: reply.message,
      });
    return reply;
  }

  async #withRetries(database: number, call: Call, message: DirectCall): Promise<Answer> {
    const { router } = this;
    const wasOpen = router.transaction.isOpen;
    for (let retries = 0; ; retries++) {
      const answer = await this.#attempt(database, call, message).catch(outcomeOfError);
      const failure = "result" in answer ? answer.failure : failureOf(answer);
      const rule =
        failure &&
        retryRuleFor(this.profile?.settings.retries ?? [], { ...failure, database, file: call.file });
      // A program that never saw the 148 would go on with half a transaction.
      if (!rule || retries >= rule.count || (wasOpen && failure.response === Response.databaseNotActive))
        return answer;
      await setTimeout(rule.delayMs);
      if (this.#hasEnded) return answer;
    }
  }

  async #attempt(database: number, call: Call, message: DirectCall): Promise<Answer> {
    const { router } = this;
    if (!router.routes.isKnown(database) && !router.translation.concerns(database)) {
      await router.routes.lookAgain();
      if (router.isBetweenWork) this.applyChoices();
    }
    return call.command === SESSION_API_COMMAND
      ? runSessionApi(this, database, call)
      : router.route(database, call, message);
  }

  #captures(response: number): boolean {
    const settings = this.profile?.settings;
    const isFailure = response !== Response.ok && response !== Response.endOfFile;
    return Boolean(
      this.choices.capturesAll ||
        settings?.captureResponses.includes(response) ||
        (isFailure && settings?.captureFailures),
    );
  }

  /** The nuclei forget the session, and so back out and free its holds. */
  #timeOut(cause: string): void {
    const { names } = this;
    this.#connections.end();
    this.#connections = this.surroundings.connect();
    this.names = names;
    this.#timedOut = new ResponseError(Response.backedOut, `${cause}, so it was backed out and closed`, {
      subcode: TIMED_OUT_SUBCODE,
    });
  }
}

const defaultPages = [DEFAULT_PAGE];
