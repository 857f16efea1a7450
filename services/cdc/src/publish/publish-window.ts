import { cursorHeader } from "@inverta/events";
import { type Counter, endSpan, messageOf, traceparentOf, Wakeup } from "@inverta/service";
import { type JetStreamClient, jetstream } from "@nats-io/jetstream";
import { headers, type NatsConnection } from "@nats-io/transport-node";
import type { Span } from "@opentelemetry/api";

const UNCONFIRMED_MESSAGES_MAX = 256;
const UNCONFIRMED_BYTES_MAX = 4 * 1024 * 1024;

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

/**
 * Publishes without waiting for each confirmation. Every message states what must be last in the stream, so
 * once one is lost JetStream refuses all that follow, and no hole can form. A window that has failed is spent.
 */
export class PublishWindow {
  readonly #client: JetStreamClient;
  readonly #settled = new Wakeup();
  readonly #signal: AbortSignal;
  readonly #confirmed: Counter;
  #sequence: number;
  #lastId: string | undefined;
  #unconfirmedMessages = 0;
  #unconfirmedBytes = 0;
  #failure: Error | undefined;

  constructor(connection: NatsConnection, lastSequence: number, signal: AbortSignal, confirmed: Counter) {
    this.#confirmed = confirmed;
    this.#client = jetstream(connection);
    this.#sequence = lastSequence;
    this.#signal = signal;
  }

  /** Of the last message sent, confirmed or not. */
  get sequence(): number {
    return this.#sequence;
  }

  /** Resolves once the message is on its way. */
  async publish(message: OutgoingMessage): Promise<void> {
    await this.#until(
      () =>
        this.#unconfirmedMessages < UNCONFIRMED_MESSAGES_MAX &&
        this.#unconfirmedBytes < UNCONFIRMED_BYTES_MAX,
    );
    void this.#send(message);
  }

  /** Waits for all confirmations, and returns the stream's last sequence. */
  async drain(): Promise<number> {
    await this.#until(() => this.#unconfirmedMessages === 0);
    return this.#sequence;
  }

  /** Waits until nothing is in flight, also after a failure. */
  async settle(): Promise<void> {
    while (this.#unconfirmedMessages > 0) await this.#settled.wait();
  }

  async #until(condition: () => boolean): Promise<void> {
    this.#signal.throwIfAborted();
    while (!this.#failure && !condition()) await this.#settled.wait(this.#signal);
    if (this.#failure) throw this.#failure;
  }

  async #send({ id, subject, contentType, cursor, payload, span }: OutgoingMessage): Promise<void> {
    const lastSequence = this.#sequence++;
    // The sequence alone would be satisfied by a stranger's message that took the place of the previous one.
    const lastMsgID = this.#unconfirmedMessages > 0 ? this.#lastId : undefined;
    this.#lastId = id;
    this.#unconfirmedMessages++;
    this.#unconfirmedBytes += payload.length;
    try {
      const header = headers();
      header.set("Content-Type", contentType);
      header.set(cursorHeader, cursor);
      if (span) header.set("traceparent", traceparentOf(span));
      const options = { msgID: id, headers: header, expect: { lastSequence, lastMsgID } };
      const { seq } = await this.#client.publish(subject, payload, options);
      if (seq !== lastSequence + 1) throw new Error(`it has event ${id} already, at sequence ${seq}`);
      this.#confirmed.add();
      endSpan(span);
    } catch (cause) {
      this.#failure ??= failureOf(cause);
      endSpan(span, cause);
    } finally {
      this.#unconfirmedMessages--;
      this.#unconfirmedBytes -= payload.length;
      this.#settled.notify();
    }
  }
}

function failureOf(cause: unknown): Error {
  const reason = messageOf(cause);
  if (!/maximum (bytes|messages) exceeded/.test(reason))
    return new Error(`JetStream did not confirm an event: ${reason}`, { cause });
  return new StreamFullError(
    `its stream is full (${reason}); let its consumers acknowledge, or raise the limit, which is the only way if one transaction fills it`,
  );
}
