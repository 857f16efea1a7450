import { type ChangeEventJson, nameProblem, streamNameOf } from "@inverta/cdc/events";
import { natsOptionsOf } from "@inverta/service/client";
import {
  type Consumer,
  DeliverPolicy,
  JetStreamApiCodes,
  JetStreamApiError,
  jetstream,
} from "@nats-io/jetstream";
import { connect, type NatsConnection } from "@nats-io/transport-node";
import { describeFailure } from "./failure.ts";

/** The client fetches no further than this ahead of a slow reader. */
const BUFFERED_MESSAGES_MAX = 200;

export interface TailOptions {
  natsUrl: string;
  /** The subscription. */
  name: string;
  from: "start" | "now";
  /** Ends after this many events. */
  count?: number;
  /** Ends when none has come for this long. */
  idleMs?: number;
  /** Ends the reading, without an error. */
  signal?: AbortSignal;
}

/** NATS has no stream for the subscription. */
export class NoStreamError extends Error {
  override readonly name = "NoStreamError";
}

/** A subscription's events in order, straight from JetStream. Reading consumes nothing. */
export async function* tailEvents(options: TailOptions): AsyncGenerator<ChangeEventJson> {
  const { natsUrl, name, count, idleMs, signal } = options;
  const problem = nameProblem(name);
  if (problem) throw new Error(problem);
  const connection = await connect({
    ...natsOptionsOf(natsUrl),
    maxReconnectAttempts: -1,
    reconnectTimeWait: 500,
  }).catch((cause) =>
    Promise.reject(new Error(`NATS is out of reach: ${describeFailure(cause)}`, { cause })),
  );
  let idleTimer: NodeJS.Timeout | undefined;
  try {
    const consumer = await orderedConsumer(connection, options);
    const messages = await consumer.consume({
      max_messages: BUFFERED_MESSAGES_MAX,
      abort_on_missing_resource: true,
    });
    const stop = (): void => messages.stop();
    const startIdling = (): void => {
      if (idleMs !== undefined) idleTimer = setTimeout(stop, idleMs);
    };
    if (signal?.aborted) return;
    signal?.addEventListener("abort", stop, { once: true });
    let seen = 0;
    startIdling();
    for await (const message of messages) {
      // The time that the reader takes over an event is not idle time.
      clearTimeout(idleTimer);
      yield parseEvent(message.string(), message.seq);
      if (++seen === count) break;
      startIdling();
    }
  } finally {
    clearTimeout(idleTimer);
    await connection.close();
  }
}

async function orderedConsumer(connection: NatsConnection, { name, from }: TailOptions): Promise<Consumer> {
  try {
    const stream = await jetstream(connection).streams.get(streamNameOf(name));
    const { state } = await stream.info(true);
    // A sequence, unlike "new", still means the same after the client has had to replace its consumer.
    const start = from === "now" ? state.last_seq + 1 : Math.max(state.first_seq, 1);
    return await stream.getConsumer({ deliver_policy: DeliverPolicy.StartSequence, opt_start_seq: start });
  } catch (error) {
    if (!(error instanceof JetStreamApiError) || error.code !== JetStreamApiCodes.StreamNotFound) throw error;
    throw new NoStreamError(`there is no subscription ${name} (see "inverta cdc list")`);
  }
}

function parseEvent(text: string, sequence: number): ChangeEventJson {
  try {
    const event: ChangeEventJson = JSON.parse(text);
    if (event.op && event.source.position && event.transaction.id) return event;
  } catch {
    // Reported below, without the text that the parser would quote.
  }
  throw new Error(`message ${sequence} of the stream is not a change event`);
}
