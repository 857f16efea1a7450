import { Code, ConnectError } from "@connectrpc/connect";
import type { LoadRequest, LoadStart } from "@inverta/api/utilities/v1/utilities";
import { InputError } from "@inverta/encoding";
import { Wakeup } from "@inverta/service";

/** Bounds how many records are parsed at once, whatever the size of the caller's messages. */
const chunkBytesMax = 64 * 1024;

/** The messages of a Load call, checked for order and completeness. */
export class Upload {
  readonly #requests: AsyncIterator<LoadRequest>;
  readonly #idleMs: number;

  constructor(requests: AsyncIterable<LoadRequest>, idleMs: number) {
    this.#requests = requests[Symbol.asyncIterator]();
    this.#idleMs = idleMs;
  }

  async start(signal: AbortSignal): Promise<LoadStart> {
    const step = await this.#next(signal);
    if (step?.case !== "start") throw new InputError("a load must begin with a start message");
    return step.value;
  }

  /** Ends without an error only if the caller has declared the input complete. */
  async *bytes(signal: AbortSignal): AsyncGenerator<Uint8Array> {
    let received = 0;
    let step = await this.#next(signal);
    for (; step?.case === "data"; step = await this.#next(signal)) {
      received += step.value.length;
      for (let start = 0; start < step.value.length; start += chunkBytesMax) {
        yield step.value.subarray(start, start + chunkBytesMax);
      }
    }
    if (step?.case !== "end") {
      throw new InputError(`the upload broke off after ${received} bytes, without its end message`);
    }
    if (step.value.byteCount !== BigInt(received)) {
      throw new InputError(`the upload declares ${step.value.byteCount} bytes, but ${received} arrived`);
    }
    if (await this.#next(signal)) throw new InputError("the upload goes on after its end message");
  }

  async #next(signal: AbortSignal): Promise<LoadRequest["step"] | undefined> {
    const arrived = new Wakeup();
    let waiting = true;
    const next = this.#requests.next();
    const onArrival = (): void => {
      waiting = false;
      arrived.notify();
    };
    next.then(onArrival, onArrival);
    await arrived.wait(signal, this.#idleMs);
    if (waiting) {
      throw new ConnectError(`no input came for ${this.#idleMs / 1000} seconds`, Code.DeadlineExceeded);
    }
    const { done, value } = await next;
    return done ? undefined : value.step;
  }
}
