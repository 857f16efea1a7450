import type { MessageInitShape } from "@bufbuild/protobuf";
import { Code, ConnectError } from "@connectrpc/connect";
import type { RestoreRequest, RestoreResponseSchema, RestoreStart } from "@inverta/api/utilities/v1/recovery";
import type { Save } from "@inverta/catalog";
import { InputError } from "@inverta/encoding";
import { MESSAGE_BYTES_MAX, Wakeup } from "@inverta/service";
import { saveToMessage } from "../catalogue.ts";
import type { SegmentStore } from "../log/segment-stores.ts";

type Response = MessageInitShape<typeof RestoreResponseSchema>;
type Question = NonNullable<Response["step"]>;

const idleMsMax = 300_000;
/** A segment is read whole. The largest holds a setting's worth of log and one more append. */
const segmentBytesMax = 4 * MESSAGE_BYTES_MAX;

/** The saves and segments on the caller's side of a Restore call. They are asked for one at a time, and never stored. */
export class CallerFiles {
  readonly #requests: AsyncIterator<RestoreRequest>;
  readonly #outbox: Response[] = [];
  readonly #posted = new Wakeup();
  #signal: AbortSignal;

  constructor(requests: AsyncIterable<RestoreRequest>, signal: AbortSignal) {
    this.#requests = requests[Symbol.asyncIterator]();
    this.#signal = signal;
  }

  async start(): Promise<RestoreStart> {
    const step = await this.#next();
    if (step?.case !== "start") throw new InputError("a restore must begin with a start message");
    return step.value;
  }

  /** Tells the caller the job, whose cancelling then ends any wait. */
  attach({ id, signal }: { id: number; signal: AbortSignal }): void {
    this.#signal = signal;
    this.#post({ case: "job", value: BigInt(id) });
  }

  /** The call's responses, which end as the work does. */
  async *responses(work: Promise<void>): AsyncGenerator<Response> {
    let isDone = false;
    const onEnd = (): void => {
      isDone = true;
      this.#posted.notify();
    };
    work.then(onEnd, onEnd);
    while (!isDone || this.#outbox.length > 0) {
      if (this.#outbox.length === 0) await this.#posted.wait();
      yield* this.#outbox.splice(0);
    }
    await work;
  }

  readSave(save: Save): AsyncIterable<Uint8Array> {
    return this.#fetch({ case: "fetchSave", value: saveToMessage(save) });
  }

  async problemWith(save: Save): Promise<string | undefined> {
    this.#post({ case: "findSave", value: saveToMessage(save) });
    const step = await this.#next();
    if (step?.case !== "end") throw brokeOff();
    return step.value.problem || undefined;
  }

  segments(names: readonly string[]): SegmentStore {
    return {
      names: async () => names,
      read: async (name) => {
        const pieces: Uint8Array[] = [];
        let bytes = 0;
        for await (const piece of this.#fetch({ case: "fetchSegment", value: name })) {
          bytes += piece.length;
          if (bytes > segmentBytesMax) throw new InputError(`${name} is too large to be a segment`);
          pieces.push(piece);
        }
        return Buffer.concat(pieces);
      },
    };
  }

  async *#fetch(question: Question): AsyncGenerator<Uint8Array> {
    this.#post(question);
    let step = await this.#next();
    for (; step?.case === "data"; step = await this.#next()) yield step.value;
    if (step?.case !== "end") throw brokeOff();
    if (step.value.problem) throw new ConnectError(step.value.problem, Code.DataLoss);
  }

  #post(step: Question): void {
    this.#outbox.push({ step });
    this.#posted.notify();
  }

  async #next(): Promise<RestoreRequest["step"] | undefined> {
    const arrived = new Wakeup();
    let isWaiting = true;
    const onArrival = (): void => {
      isWaiting = false;
      arrived.notify();
    };
    const next = this.#requests.next();
    next.then(onArrival, onArrival);
    await arrived.wait(this.#signal, idleMsMax);
    if (isWaiting)
      throw new ConnectError(
        `the caller sent nothing for ${idleMsMax / 1000} seconds`,
        Code.DeadlineExceeded,
      );
    const { done, value } = await next;
    return done ? undefined : value.step;
  }
}

function brokeOff(): InputError {
  return new InputError("the caller did not answer a fetch with its data and an end message");
}
