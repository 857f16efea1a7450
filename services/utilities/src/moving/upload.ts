import { Code, ConnectError } from "@connectrpc/connect";
import type { UploadEnd } from "@inverta/api/utilities/v1/utilities";
import { InputError } from "@inverta/encoding";
import { Wakeup } from "@inverta/service";
import { RejectsFound } from "./formats/intake.ts";

type Step<Start> =
  | { case: "start"; value: Start }
  | { case: "data"; value: Uint8Array }
  | { case: "end"; value: UploadEnd }
  | { case: undefined; value?: undefined };

/** Bounds how many records are parsed at once, whatever the size of the caller's messages. */
const chunkBytesMax = 64 * 1024;
const hopelessIdleMs = 1000;

/** The messages of a call that brings data, checked for order and completeness. */
export class Upload<Start = unknown> {
  readonly #requests: AsyncIterator<{ step: Step<Start> }>;
  readonly #idleMs: number;
  #isHopeless = false;
  #received = 0;
  #hasEnded = false;

  constructor(requests: AsyncIterable<{ step: Step<Start> }>, idleMs: number) {
    this.#requests = requests[Symbol.asyncIterator]();
    this.#idleMs = idleMs;
  }

  async start(signal: AbortSignal): Promise<Start> {
    const step = await this.#next(signal);
    if (step?.case !== "start") throw new InputError("an upload must begin with a start message");
    return step.value;
  }

  /** The run will fail, and reads on only to report more. That is not worth a wait. */
  giveUp(): void {
    this.#isHopeless = true;
  }

  /** Ends without an error only if the caller has declared the input complete. */
  async *bytes(signal: AbortSignal): AsyncGenerator<Uint8Array> {
    let step = await this.#next(signal);
    for (; step?.case === "data"; step = await this.#next(signal)) {
      this.#received += step.value.length;
      for (let start = 0; start < step.value.length; start += chunkBytesMax) {
        signal.throwIfAborted();
        yield step.value.subarray(start, start + chunkBytesMax);
      }
    }
    if (step?.case !== "end") {
      throw new InputError(`the upload broke off after ${this.#received} bytes, without its end message`);
    }
    if (step.value.byteCount !== BigInt(this.#received)) {
      throw new InputError(
        `the upload declares ${step.value.byteCount} bytes, but ${this.#received} arrived`,
      );
    }
    if (await this.#next(signal)) throw new InputError("the upload goes on after its end message");
    this.#hasEnded = true;
  }

  /** For a run that may have stopped reading early. */
  async finish(signal: AbortSignal): Promise<void> {
    if (!this.#hasEnded) for await (const _ of this.bytes(signal));
  }

  async #next(signal: AbortSignal): Promise<Step<Start> | undefined> {
    const arrived = new Wakeup();
    let waiting = true;
    const next = this.#requests.next();
    const onArrival = (): void => {
      waiting = false;
      arrived.notify();
    };
    next.then(onArrival, onArrival);
    await arrived.wait(signal, this.#isHopeless ? hopelessIdleMs : this.#idleMs);
    if (waiting && this.#isHopeless) throw new RejectsFound();
    if (waiting) {
      throw new ConnectError(`no input came for ${this.#idleMs / 1000} seconds`, Code.DeadlineExceeded);
    }
    const { done, value } = await next;
    return done ? undefined : value.step;
  }
}
