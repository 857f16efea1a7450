import { fromBinary } from "@bufbuild/protobuf";
import { SpanBatchSchema } from "@inverta/api/review/v1/trace";
import { type Logger, messageOf, type NatsLink, TRACES_SUBJECT, Wakeup } from "@inverta/service";
import type { Subscription } from "@nats-io/transport-node";
import type { Hub } from "./hub/hub.ts";
import { readBatch } from "./hub/read-batch.ts";
import { rememberPayload } from "./log-files/command-log.ts";
import { receivedMessages } from "./metrics.ts";
import type { TraceStore } from "./traces/trace-store.ts";

const COMMAND_LOG_PREFIX = "inverta.commandlog.";

interface Intake {
  readonly nats: NatsLink;
  readonly hub: Hub;
  readonly traces: TraceStore;
  readonly log: Logger;
  onSubscribed(): void;
}

/**
 * Feeds command logs and spans from NATS to their stores until the signal aborts. Each message is handled
 * as it is read, so nothing queues here: if this service falls behind, NATS drops what it cannot buffer.
 */
export async function receive(intake: Intake, signal: AbortSignal): Promise<void> {
  const { nats, hub, traces, log } = intake;
  const connection = await nats.connection(signal);

  let ignored = 0;
  const subscribe = (pattern: string, handle: (payload: Uint8Array, subject: string) => void): Subscription =>
    connection.subscribe(pattern, {
      callback(failure, message) {
        if (failure) return;
        try {
          handle(message.data, message.subject);
          receivedMessages.with("taken").add();
        } catch (error) {
          receivedMessages.with("ignored").add();
          // The 1st, 10th, 100th… is logged, so that a faulty sender cannot flood the log.
          if (!Number.isInteger(Math.log10(++ignored))) return;
          log.warn({ subject: message.subject, reason: messageOf(error), ignored }, "ignored a message");
        }
      },
    });

  const subscriptions = [
    subscribe(`${COMMAND_LOG_PREFIX}*`, (payload, subject) => {
      const batch = readBatch(payload);
      if (subject !== `${COMMAND_LOG_PREFIX}${batch.database}`) {
        throw new Error(`the batch is of database ${batch.database}`);
      }
      rememberPayload(batch, payload);
      hub.add(batch);
    }),
    subscribe(TRACES_SUBJECT, (payload) => traces.add(fromBinary(SpanBatchSchema, payload).spans)),
  ];
  try {
    await connection.flush();
    if (!subscriptions.some((subscription) => subscription.isClosed())) intake.onSubscribed();
    const ended = new Wakeup();
    const closing = Promise.race(subscriptions.map(({ closed }) => closed)).finally(() => ended.notify());
    await ended.wait(signal);
    throw new Error("a subscription ended", { cause: await closing });
  } finally {
    for (const subscription of subscriptions) subscription.unsubscribe();
  }
}
