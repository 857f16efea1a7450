import { type ChangeEventJson, changeSubjectOf, memberNameOf } from "@inverta/events";
import { SpanKind } from "@opentelemetry/api";
import { describeFailure } from "../failure.ts";
import { note } from "../output.ts";

/** Ends the trace of each sampled event with a consumer's span. Nothing is loaded until the first such event. */
export class EventSpans implements AsyncDisposable {
  readonly #natsUrl: string | undefined;
  readonly #subscription: string;
  #started: Promise<(() => Promise<void>) | undefined> | undefined;

  constructor(natsUrl: string | undefined, subscription: string) {
    this.#natsUrl = natsUrl;
    this.#subscription = subscription;
  }

  async process({ traceparent, source }: ChangeEventJson, work: () => Promise<void>): Promise<void> {
    if (!traceparent || !this.#natsUrl) return work();
    const tracing = await import("@inverta/service/command-tracing");
    this.#started ??= tracing.startCommandTracing(this.#natsUrl).catch((error: unknown) => {
      note(`No spans are recorded: ${describeFailure(error)}`);
      return undefined;
    });
    await this.#started;
    const member = source.realDb ? memberNameOf(this.#subscription, source.realDb) : this.#subscription;
    const subject = changeSubjectOf(member, source.db, source.file);
    const attributes = {
      ...tracing.messagingAttributes("process", subject),
      "messaging.destination.subscription.name": this.#subscription,
    };
    const span = tracing.startSpan(`process ${subject}`, {
      parent: traceparent,
      kind: SpanKind.CONSUMER,
      attributes,
    });
    await work();
    tracing.endSpan(span);
  }

  async [Symbol.asyncDispose](): Promise<void> {
    await (await this.#started)?.();
  }
}
