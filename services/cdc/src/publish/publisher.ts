import { type Client, ConnectError } from "@connectrpc/connect";
import type { PlogService } from "@inverta/api/plog/v1/plog";
import type { Catalog, Subscription } from "@inverta/catalog";
import {
  endSpan,
  type Logger,
  messageOf,
  type NatsLink,
  startSpan,
  supervise,
  traceparentOf,
} from "@inverta/service";
import { Definitions } from "@inverta/store";
import type { StreamInfo } from "@nats-io/jetstream";
import { SpanKind } from "@opentelemetry/api";
import { changeEventJson, type SelectedChange, selectChanges } from "../events/change-event.ts";
import { formatMessageId, subjectOf } from "../events/names.ts";
import { Checkpointer } from "./checkpointer.ts";
import { EventStream, foreignStreamMessage, isOwnedBy, type ResumePoint } from "./event-stream.ts";
import { PublishWindow } from "./publish-window.ts";

export interface PublisherDependencies {
  readonly catalog: Catalog;
  readonly nats: NatsLink;
  readonly plog: Client<typeof PlogService>;
  readonly log: Logger;
}

/**
 * Publishes one subscription's changes. Every failure ends the attempt, and the next one starts by asking the
 * stream what it holds, so a crash, a lost confirmation and a restart are all one case.
 */
export class Publisher {
  readonly subscription: Subscription;
  /** Why it is not advancing. */
  problem = "";
  readonly #dependencies: PublisherDependencies;
  readonly #log: Logger;
  readonly #definitions: Definitions;
  readonly #checkpointer: Checkpointer;
  readonly #stopping = new AbortController();
  readonly #running: Promise<unknown>;
  #attempt = new AbortController();
  #streamCreated: boolean;
  #opening: Promise<unknown> | undefined;

  constructor(dependencies: PublisherDependencies, subscription: Subscription) {
    this.subscription = subscription;
    this.#dependencies = dependencies;
    this.#log = dependencies.log.child({ subscription: subscription.name });
    this.#definitions = new Definitions(dependencies.catalog, subscription.database);
    this.#checkpointer = new Checkpointer(dependencies.catalog, subscription);
    this.#streamCreated = subscription.streamCreated;
    const options = { log: this.#log, signal: this.#stopping.signal };
    this.#running = Promise.all([
      supervise({ ...options, name: "publishing" }, () => this.#runAttempt()),
      supervise({ ...options, name: "saving the checkpoint" }, (signal) => this.#checkpointer.run(signal)),
    ]);
  }

  get position(): number {
    return this.#checkpointer.latest.position;
  }

  /** Resolves when the attempt in progress has its stream, or has failed to get it. */
  async streamSettled(): Promise<void> {
    await this.#opening?.catch(() => {});
  }

  /** Makes it look at its stream afresh, which an idle publisher would have no cause to do. */
  interrupt(reason: string): void {
    this.#attempt.abort(new Error(reason));
  }

  async stop(): Promise<void> {
    this.#stopping.abort();
    this.#attempt.abort();
    await this.#running;
    await this.#checkpointer
      .save()
      .catch((err) => this.#log.warn({ err }, "the last checkpoint was not saved"));
  }

  async #runAttempt(): Promise<void> {
    this.#attempt = new AbortController();
    const { signal } = this.#attempt;
    try {
      const opening = this.#open(signal);
      this.#opening = opening;
      const { window, resume } = await opening;
      await this.#follow(window, resume, signal);
    } catch (error) {
      const cause: unknown = signal.aborted ? signal.reason : error;
      this.problem =
        cause instanceof ConnectError
          ? `reading the log: ${cause.rawMessage || cause.message}`
          : messageOf(cause);
      throw cause;
    } finally {
      // Closes the stream from plog.
      this.#attempt.abort();
    }
  }

  async #open(signal: AbortSignal): Promise<{ window: PublishWindow; resume: ResumePoint }> {
    const { nats, catalog } = this.#dependencies;
    const { id, name, history } = this.subscription;
    if (!nats.isConnected) this.problem = "NATS is out of reach";
    const connection = await nats.connection(signal);
    const stream = await EventStream.of(connection, name);
    const info = (await stream.info()) ?? (await this.#createStream(stream));
    if (!isOwnedBy(info, this.subscription)) throw new Error(foreignStreamMessage(stream));
    if (!this.#streamCreated) await catalog.subscriptions.saveProgress(id, { streamCreated: true });
    this.#streamCreated = true;
    const resume = await stream.resumePoint(info, this.#checkpointer.latest, history);
    return { window: new PublishWindow(connection, resume.lastSequence, signal), resume };
  }

  async #createStream(stream: EventStream): Promise<StreamInfo> {
    const checkpoint = this.#checkpointer.latest;
    if (this.#streamCreated) {
      const warning =
        `stream ${stream.name} was found deleted at ${new Date().toISOString()} and created again; ` +
        `it lacks the events up to position ${checkpoint.position}`;
      // First, so that no crash can leave a new stream without its warning.
      await this.#dependencies.catalog.subscriptions.saveProgress(this.subscription.id, {
        warning,
        ...checkpoint,
      });
      this.#log.error(warning);
    }
    return stream.create(this.subscription, checkpoint);
  }

  async #follow(window: PublishWindow, resume: ResumePoint, signal: AbortSignal): Promise<void> {
    const { database, history, files } = this.subscription;
    const { afterPosition, lastChange } = resume;
    let { removedCount } = resume;
    const wanted = new Set(files);
    const request = {
      database,
      history,
      files,
      afterPosition: BigInt(afterPosition),
      follow: true,
      continueTraces: true,
    };
    for await (const response of this.#dependencies.plog.readLog(request, { signal })) {
      for (const entry of response.entries) {
        for (const selected of selectChanges(entry, wanted)) {
          if (Number(entry.position) === lastChange?.position && selected.index <= lastChange.index) continue;
          if (removedCount > 0) removedCount--;
          else await this.#publish(window, selected);
        }
      }
      const sequence = await window.drain();
      const position = Number(response.position);
      // Until the reading has caught up with the stream, its position does not go with that sequence.
      if (removedCount > 0 || position < (lastChange?.position ?? 0)) continue;
      this.#checkpointer.moveTo({ position, sequence });
      if (sequence > resume.lastSequence || response.position === response.endPosition) this.problem = "";
    }
    throw new Error("plog ended the stream of log entries");
  }

  async #publish(window: PublishWindow, selected: SelectedChange): Promise<void> {
    const { name, database, history } = this.subscription;
    const { entry, change, index } = selected;
    const id = formatMessageId({ history, position: Number(entry.position), index });
    const subject = subjectOf(name, database, change.file);
    const span = entry.traceparent
      ? startSpan(`publish ${subject}`, {
          parent: entry.traceparent,
          kind: SpanKind.PRODUCER,
          attributes: {
            "messaging.system": "nats",
            "messaging.destination.name": subject,
            "messaging.message.id": id,
          },
        })
      : undefined;
    try {
      const event = await changeEventJson(
        this.subscription,
        this.#definitions,
        selected,
        traceparentOf(span),
      );
      const payload = Buffer.from(JSON.stringify(event));
      await window.publish({ id, subject, contentType: "application/json", payload, span });
    } catch (error) {
      endSpan(span, error);
      throw error;
    }
  }
}
