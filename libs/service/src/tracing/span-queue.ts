import { ExportResultCode } from "@opentelemetry/core";
import { BatchSpanProcessor, type ReadableSpan, type SpanExporter } from "@opentelemetry/sdk-trace";
import type { Counter } from "../metrics/series.ts";

export interface Batching {
  readonly scheduledDelayMillis: number;
  readonly exportTimeoutMillis: number;
  readonly maxQueueSize: number;
  readonly maxExportBatchSize: number;
}

/** The SDK's batching, with a count of the spans that find the queue full or that the exporter loses. */
export class SpanQueue extends BatchSpanProcessor {
  readonly #queue: { length: number };
  readonly #lengthMax: number;
  readonly #dropped: Counter;

  constructor(exporter: SpanExporter, batching: Batching, dropped: Counter) {
    const queue = { length: 0 };
    super({
      ...batching,
      exporter: {
        export(spans, done) {
          queue.length -= spans.length;
          exporter.export(spans, (result) => {
            if (result.code !== ExportResultCode.SUCCESS) dropped.add(spans.length);
            done(result);
          });
        },
        shutdown: () => exporter.shutdown(),
      },
    });
    this.#queue = queue;
    this.#lengthMax = batching.maxQueueSize;
    this.#dropped = dropped;
  }

  override onEnd(span: ReadableSpan): void {
    if (this.#queue.length < this.#lengthMax) {
      this.#queue.length++;
      super.onEnd(span);
    } else {
      this.#dropped.add();
    }
  }
}
