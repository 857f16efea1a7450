import { cursorHeader } from "@inverta/events";
import { type Counter, endSpan, messageOf, traceparentOf, Wakeup } from "@inverta/service";
import { PubHeaders } from "@nats-io/jetstream";
import {
  createInbox,
  type Msg,
  MsgHdrsImpl,
  type NatsConnection,
  type Subscription,
} from "@nats-io/transport-node";
import type { Span } from "@opentelemetry/api";

const UNCONFIRMED_MESSAGES_MAX = 256;
const UNCONFIRMED_BYTES_MAX = 4 * 1024 * 1024;
/** Without any confirmation for this long, those in flight count as lost. */
const SILENCE_MS_MAX = 5000;

/** The stream has reached a limit at which it refuses new messages. */
export class StreamFullError extends Error {
  override readonly name = "StreamFullError";
}

export interface OutgoingMessage {
  readonly id: string;
  readonly subject: string;
  readonly contentType: string;
  readonly cursor: string;
  readonly payload: Uint8Array;
  /** Goes in the header, and ends with the confirmation. */
  readonly span: Span | undefined;
}

interface Unconfirmed {
  readonly id: string;
  readonly bytes: number;
  readonly span: Span | undefined;
}

/**
 * Publishes without waiting for each confirmation. Every message states what must be last in the stream, so
 * once one is lost JetStream refuses all that follow, and no hole can form. A window that has failed is spent.
 *
 * The confirmations come to one inbox, since the JetStream client's timer, promise and stack trace for each
 * message cost more than making the event.
 */
export class PublishWindow {
  readonly #connection: NatsConnection;
  readonly #inbox = createInbox();
  readonly #confirmations: Subscription;
  readonly #settled = new Wakeup();
  readonly #signal: AbortSignal;
  readonly #confirmed: Counter;
  /** By the sequence that each must get. */
  readonly #unconfirmed = new Map<number, Unconfirmed>();
  readonly #silence = setTimeout(() => this.#settleAll(new Error("timeout")), SILENCE_MS_MAX).unref();
  readonly #unsent: Parameters<NatsConnection["publish"]>[] = [];
  #sequence: number;
  #lastId = "";
  #unconfirmedBytes = 0;
  #failure: Error | undefined;

  constructor(connection: NatsConnection, lastSequence: number, signal: AbortSignal, confirmed: Counter) {
    this.#confirmed = confirmed;
    this.#connection = connection;
    this.#sequence = lastSequence;
    this.#signal = signal;
    this.#confirmations = connection.subscribe(`${this.#inbox}.*`, {
      callback: (error, reply) => (error ? this.#settleAll(error) : this.#confirm(reply)),
    });
  }

  /** Of the last message sent, confirmed or not. */
  get sequence(): number {
    return this.#sequence;
  }

  /** Resolves once the message is on its way. */
  async publish({ id, subject, contentType, cursor, payload, span }: OutgoingMessage): Promise<void> {
    // Waiting for half of the window lets the next messages share a write.
    const isFull = !this.#isBelow(1);
    if (isFull || this.#failure || this.#signal.aborted) await this.#until(() => this.#isBelow(0.5));
    const header: Record<string, string[]> = {
      "Content-Type": [contentType],
      [cursorHeader]: [cursor],
      [PubHeaders.MsgIdHdr]: [id],
      [PubHeaders.ExpectedLastSeqHdr]: [String(this.#sequence)],
    };
    // The sequence alone would be satisfied by a stranger's message that took the place of the previous one.
    if (this.#unconfirmed.size > 0) header[PubHeaders.ExpectedLastMsgIdHdr] = [this.#lastId];
    else this.#silence.refresh();
    const traceparent = traceparentOf(span);
    if (traceparent) header.traceparent = [traceparent];
    const reply = `${this.#inbox}.${this.#sequence + 1}`;
    const options = { reply, headers: MsgHdrsImpl.fromRecord(header) };
    if (this.#unsent.push([subject, payload, options]) === 1) process.nextTick(() => this.#send());
    this.#unconfirmed.set(++this.#sequence, { id, bytes: payload.length, span });
    this.#unconfirmedBytes += payload.length;
    this.#lastId = id;
  }

  /** Waits for all confirmations, and returns the stream's last sequence. */
  async drain(): Promise<number> {
    await this.#until(() => this.#unconfirmed.size === 0);
    return this.#sequence;
  }

  /** Waits until nothing is in flight, also after a failure. */
  async settle(): Promise<void> {
    while (this.#unconfirmed.size > 0) await this.#settled.wait();
  }

  [Symbol.dispose](): void {
    clearTimeout(this.#silence);
    this.#unsent.length = 0;
    this.#confirmations.unsubscribe();
    this.#settleAll(new Error("publishing has stopped"));
  }

  /** The client writes to its socket at every `await`, so it gets all that one turn has made together. */
  #send(): void {
    try {
      for (const message of this.#unsent.splice(0)) this.#connection.publish(...message);
    } catch (error) {
      this.#settleAll(error as Error);
    }
  }

  #isBelow(share: number): boolean {
    return (
      this.#unconfirmed.size < share * UNCONFIRMED_MESSAGES_MAX &&
      this.#unconfirmedBytes < share * UNCONFIRMED_BYTES_MAX
    );
  }

  async #until(condition: () => boolean): Promise<void> {
    this.#signal.throwIfAborted();
    while (!this.#failure && !condition()) await this.#settled.wait(this.#signal);
    if (this.#failure) throw this.#failure;
  }

  #confirm(reply: Msg): void {
    const sequence = Number(reply.subject.slice(this.#inbox.length + 1));
    const message = this.#unconfirmed.get(sequence);
    if (!message) return;
    this.#silence.refresh();
    this.#settle(sequence, message, refusalIn(reply, message.id, sequence));
  }

  #settleAll(cause: Error): void {
    for (const [sequence, message] of this.#unconfirmed) this.#settle(sequence, message, cause);
  }

  #settle(sequence: number, { bytes, span }: Unconfirmed, refusal: Error | undefined): void {
    if (refusal) this.#failure ??= failureOf(refusal);
    else this.#confirmed.add();
    endSpan(span, refusal);
    this.#unconfirmed.delete(sequence);
    this.#unconfirmedBytes -= bytes;
    if (refusal || this.#isBelow(0.5)) this.#settled.notify();
  }
}

function refusalIn(reply: Msg, id: string, sequence: number): Error | undefined {
  // NATS itself answers, without a body, if no stream has the subject.
  if (reply.data.length === 0) return new Error("no stream takes it");
  let answer: { seq?: number; error?: { description?: string } };
  try {
    answer = reply.json();
  } catch {
    return new Error("something else than a stream has answered");
  }
  if (answer.error) return new Error(answer.error.description);
  return answer.seq === sequence
    ? undefined
    : new Error(`it has event ${id} already, at sequence ${answer.seq}`);
}

function failureOf(cause: unknown): Error {
  const reason = messageOf(cause);
  if (!/maximum (bytes|messages) exceeded/.test(reason))
    return new Error(`JetStream did not confirm an event: ${reason}`, { cause });
  return new StreamFullError(
    `its stream is full (${reason}); let its consumers acknowledge, or raise the limit, which is the only way if one transaction fills it`,
  );
}
