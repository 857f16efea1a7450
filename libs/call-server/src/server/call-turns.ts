import type { CallStreamRequest, SessionCall } from "@inverta/api/call/v1/direct_call";
import type { Arrival } from "../calls/call.ts";

export interface Batch {
  readonly request: CallStreamRequest;
  readonly arrival: Arrival;
  /** A running call keeps its whole message in memory. */
  readonly message: { readonly bytes: number; users: number };
  /** How many of its calls have started. */
  started: number;
}

export interface TurnWork {
  /** False if the call must wait, and with it those behind it, until `resume`. */
  start(call: SessionCall, batch: Batch): boolean;
  abandon(session: number): void;
  /** None of its calls is waiting any more. */
  left(batch: Batch): void;
  turnEnded(): void;
}

/** With fewer calls, another message costs more than the client's head start gains. */
const turnCallsMin = 16;
/** Other streams and the log wait for a turn to end. */
const turnCallsMax = 256;
const turnMsMax = 10;
/** Past either, the stream is not read until calls have started. */
const waitingBatchesMax = 4;
const waitingBytesMax = 4 * 1024 * 1024;

/**
 * Starts a stream's calls in order, half of those waiting in each turn of the event loop. The client then works on
 * the first half's replies while the nucleus runs the second; with whole batches, each would wait for the other.
 */
export class CallTurns {
  readonly #work: TurnWork;
  readonly #batches: Batch[] = [];
  #waitingCalls = 0;
  #waitingBytes = 0;
  #isScheduled = false;

  constructor(work: TurnWork) {
    this.#work = work;
  }

  get isEmpty(): boolean {
    return this.#batches.length === 0;
  }

  get isFull(): boolean {
    return this.#batches.length >= waitingBatchesMax || this.#waitingBytes >= waitingBytesMax;
  }

  add(batch: Batch): void {
    this.#batches.push(batch);
    this.#waitingCalls += batch.request.calls.length;
    this.#waitingBytes += batch.message.bytes;
    this.resume();
  }

  /** Those that must wait are dropped. */
  startAll(): void {
    this.#start(Number.POSITIVE_INFINITY, Number.POSITIVE_INFINITY);
    this.dropAll();
  }

  dropAll(): void {
    this.#waitingCalls = this.#waitingBytes = 0;
    for (const batch of this.#batches.splice(0)) this.#work.left(batch);
  }

  /** An immediate runs just after the last turn's replies have been sent, which a read of the socket does not. */
  resume(): void {
    if (this.#isScheduled || this.#batches.length === 0) return;
    this.#isScheduled = true;
    setImmediate(() => {
      this.#isScheduled = false;
      if (this.#start(Math.min(Math.max(this.#waitingCalls / 2, turnCallsMin), turnCallsMax), turnMsMax))
        this.resume();
      this.#work.turnEnded();
    });
  }

  /** False if a call must wait. */
  #start(callsMax: number, msMax: number): boolean {
    const endMs = performance.now() + msMax;
    let room = callsMax;
    for (let batch = this.#batches[0]; batch; batch = this.#batches[0]) {
      const { calls, abandonedSessions } = batch.request;
      for (; batch.started < calls.length; room--) {
        if (room <= 0 || performance.now() > endMs) return true;
        if (!this.#work.start(calls[batch.started] as SessionCall, batch)) return false;
        batch.started++;
        this.#waitingCalls--;
      }
      this.#batches.shift();
      this.#waitingBytes -= batch.message.bytes;
      this.#work.left(batch);
      for (const session of abandonedSessions) this.#work.abandon(session);
    }
    return true;
  }
}
