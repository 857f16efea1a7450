import type { CallStreamRequest, SessionCall } from "@inverta/api/call/v1/direct_call";
import type { Arrival } from "../calls/call.ts";

interface Batch {
  request: CallStreamRequest;
  arrival: Arrival;
  /** How many of its calls have started. */
  started: number;
}

export interface TurnWork {
  start(call: SessionCall, arrival: Arrival): void;
  abandon(session: number): void;
  turnEnded(): void;
}

/** With fewer calls, another message costs more than the client's head start gains. */
const turnCallsMin = 16;
/** Other streams and the log wait for a turn to end. */
const turnCallsMax = 256;

/**
 * Starts a stream's calls in order, half of those waiting in each turn of the event loop. The client then works on
 * the first half's replies while the nucleus runs the second; with whole batches, each would wait for the other.
 */
export class CallTurns {
  readonly #work: TurnWork;
  readonly #batches: Batch[] = [];
  #waitingCalls = 0;
  #isScheduled = false;

  constructor(work: TurnWork) {
    this.#work = work;
  }

  get waitingBatches(): number {
    return this.#batches.length;
  }

  add(request: CallStreamRequest, arrival: Arrival): void {
    this.#batches.push({ request, arrival, started: 0 });
    this.#waitingCalls += request.calls.length;
    this.#schedule();
  }

  startAll(): void {
    this.#start(Number.POSITIVE_INFINITY);
  }

  dropAll(): void {
    this.#batches.length = this.#waitingCalls = 0;
  }

  /** An immediate runs just after the last turn's replies have been sent, which a read of the socket does not. */
  #schedule(): void {
    if (this.#isScheduled || this.#batches.length === 0) return;
    this.#isScheduled = true;
    setImmediate(() => {
      this.#isScheduled = false;
      this.#start(Math.min(Math.max(this.#waitingCalls / 2, turnCallsMin), turnCallsMax));
      this.#schedule();
      this.#work.turnEnded();
    });
  }

  #start(callsMax: number): void {
    let room = callsMax;
    for (let batch = this.#batches[0]; batch; batch = this.#batches[0]) {
      const { calls, abandonedSessions } = batch.request;
      for (; batch.started < calls.length; room--) {
        if (room <= 0) return;
        this.#waitingCalls--;
        this.#work.start(calls[batch.started++] as SessionCall, batch.arrival);
      }
      this.#batches.shift();
      for (const session of abandonedSessions) this.#work.abandon(session);
    }
  }
}
