import type { Attributes, Span } from "@opentelemetry/api";
import { endSpan, linksTo, startSpan } from "./spans.ts";
import { activeTraceparent, isSampled, traceparentOf } from "./trace-context.ts";

/** The SDK's limit on a span's links. */
export const SOURCES_MAX = 128;

/**
 * The span of work on many transactions, linked to the first sampled ones. It continues the active trace. Work
 * that nobody traces gets a trace of its own if a source is sampled, so that the source's trace can lead to it.
 */
export class BatchSpan {
  readonly #name: string;
  readonly #attributes: Attributes;
  readonly #parent = activeTraceparent();
  readonly #startTime = Date.now();
  readonly #span: Span | undefined;
  readonly #sources = new Set<string>();
  #ended = false;

  constructor(name: string, attributes: Attributes) {
    this.#name = name;
    this.#attributes = attributes;
    this.#span = startSpan(name, { parent: this.#parent, attributes });
  }

  /** For calls that are part of the work. */
  get traceparent(): string | undefined {
    return traceparentOf(this.#span) ?? this.#parent;
  }

  addSource(traceparent: string): void {
    if (traceparent && this.#sources.size < SOURCES_MAX && isSampled(traceparent))
      this.#sources.add(traceparent);
  }

  /** Only the first call counts. */
  end(error?: unknown): void {
    if (this.#ended) return;
    this.#ended = true;
    const isWanted = this.#span === undefined && this.#parent === undefined && this.#sources.size > 0;
    const span = isWanted
      ? startSpan(this.#name, {
          attributes: this.#attributes,
          startTime: this.#startTime,
          alwaysSampled: true,
        })
      : this.#span;
    span?.addLinks(linksTo([...this.#sources]));
    endSpan(span, error);
  }
}
