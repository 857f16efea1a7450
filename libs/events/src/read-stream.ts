import { setTimeout } from "node:timers/promises";
import {
  AckPolicy,
  type ConsumerMessages,
  DeliverPolicy,
  JetStreamApiCodes,
  JetStreamApiError,
  type JetStreamManager,
  type JsMsg,
  jetstreamManager,
  type StreamInfo,
} from "@nats-io/jetstream";
import { type NatsConnection, nanos } from "@nats-io/transport-node";
import { isNatsRefusal } from "./connect-nats.ts";
import { ConnectionWatch } from "./connection-watch.ts";
import { ownerKey, streamNameOf } from "./names.ts";

/** How far a reader fetches ahead, unless one message can be larger. */
const FETCH_BYTES = 4 * 1024 * 1024;
/** A delivery counts with its subjects. */
const SUBJECT_BYTES_MAX = 1024;
const FETCH_MS = 2000;
const ABANDONED_MS = 60_000;
const RETRY_MS = 200;

/** NATS has no stream for the subscription. */
export class NoStreamError extends Error {
  override readonly name = "NoStreamError";
}

/** A message, or a stretch of sequences whose messages were removed before they were read. */
export type StreamItem = { message: JsMsg } | { lost: { first: number; last: number } };

export interface ReadOptions {
  subscription: string;
  /** The subscription's ID. */
  owner: string | undefined;
  afterSequence: number;
  /** Fails when NATS has been out of reach for this long. */
  reconnectMs: number;
  /** Ends the reading, without an error. */
  signal: AbortSignal;
}

export async function findStream(manager: JetStreamManager, name: string): Promise<StreamInfo | undefined> {
  try {
    return await manager.streams.info(name);
  } catch (error) {
    if (error instanceof JetStreamApiError && error.code === JetStreamApiCodes.StreamNotFound)
      return undefined;
    throw error;
  }
}

/**
 * A stream's messages in order, each once, whatever happens to the connection. The server keeps nothing that
 * matters: after any failure a new consumer starts behind the last message that was passed on.
 */
export async function* readStream(
  connection: NatsConnection,
  options: ReadOptions,
): AsyncGenerator<StreamItem> {
  const { reconnectMs } = options;
  const watch = new ConnectionWatch(connection);
  const signal = AbortSignal.any([options.signal, watch.refused]);
  const manager = await jetstreamManager(connection, { checkAPI: false });
  let next = options.afterSequence + 1;
  let failingSinceMs: number | undefined;
  let missing = 0;
  while (!signal.aborted) {
    try {
      const info = await findStream(manager, streamNameOf(options.subscription));
      // The publisher soon makes a stream again that was deleted behind its back.
      if (!info && ++missing * RETRY_MS < FETCH_MS) throw new Error("the stream is gone");
      if (!info || info.config.metadata?.[ownerKey] !== options.owner)
        throw new NoStreamError(`subscription ${options.subscription} was deleted`);
      [failingSinceMs, missing] = [undefined, 0];
      const { first_seq: first } = info.state;
      if (first > next) yield { lost: { first: next, last: first - 1 } };
      next = Math.max(next, first);
      const ended = AbortSignal.any([signal, watch.nextBreak]);
      for await (const message of deliveries(connection, manager, info.config.name, next, ended)) {
        if (message.seq < next) continue;
        if (message.seq > next) yield { lost: { first: next, last: message.seq - 1 } };
        next = message.seq + 1;
        yield { message };
      }
    } catch (error) {
      if (signal.aborted) break;
      // The server's last word says more than the request that failed after it.
      if (connection.isClosed()) throw (await connection.closed()) ?? error;
      if (isNatsRefusal(error)) throw error;
      failingSinceMs ??= performance.now();
      if (error instanceof NoStreamError || performance.now() - failingSinceMs > reconnectMs) throw error;
      await setTimeout(RETRY_MS);
    }
  }
  if (!options.signal.aborted) watch.refused.throwIfAborted();
}

/** nats.js throws when a fetch by bytes ends at either of its limits, as each does while there is a backlog. */
function isBatchFull(error: unknown): boolean {
  return error instanceof Error && /batch completed|exceeds maxbytes/i.test(error.message);
}

/** Ends when a delivery has gone missing. */
async function* deliveries(
  connection: NatsConnection,
  manager: JetStreamManager,
  stream: string,
  sequence: number,
  signal: AbortSignal,
): AsyncGenerator<JsMsg> {
  const info = await manager.consumers.add(stream, {
    deliver_policy: DeliverPolicy.StartSequence,
    opt_start_seq: sequence,
    ack_policy: AckPolicy.None,
    inactive_threshold: nanos(ABANDONED_MS),
    mem_storage: true,
    num_replicas: 1,
  });
  const consumer = manager.jetstream().consumers.getConsumerFromInfo(info);
  const bytesMax = Math.max(FETCH_BYTES, (connection.info?.max_payload ?? 0) + SUBJECT_BYTES_MAX);
  let batch: ConsumerMessages | undefined;
  const stop = (): void => batch?.stop();
  signal.addEventListener("abort", stop);
  try {
    for (let delivered = 0; !signal.aborted; ) {
      const before = delivered;
      batch = await consumer.fetch({ max_bytes: bytesMax, expires: FETCH_MS });
      if (signal.aborted) return;
      try {
        for await (const message of batch) {
          if (signal.aborted || message.info.deliverySequence !== ++delivered) return;
          yield message;
        }
      } catch (error) {
        if (delivered === before || !isBatchFull(error)) throw error;
      }
      // Only a later delivery would show that the last one was lost.
      if (delivered > before || signal.aborted) continue;
      if ((await consumer.info()).delivered.consumer_seq !== delivered) return;
    }
  } finally {
    signal.removeEventListener("abort", stop);
    stop();
    void consumer.delete().catch(() => {});
  }
}
