import { Worker } from "node:worker_threads";
import type { CatalogOptions } from "@inverta/catalog";
import type { Logger } from "@inverta/service";
import { type Fence, FencedError, type RowsWritten } from "@inverta/store";

export interface FlushThreadData {
  postgresUrl: string;
  options: CatalogOptions;
  database: number;
}

export interface FlushRequest {
  fence: Fence;
  block: Uint8Array;
}

export type FlushAnswer = { ready: true } | { written: RowsWritten } | { fenced: true } | { error: unknown };

const script = new URL(
  import.meta.url.endsWith(".ts") ? "flush-worker.ts" : "flush-worker.js",
  import.meta.url,
);
const idleMsMax = 60_000;

/** A second thread for the buffer flush, so that calls need not wait for it. It lasts while there is work. */
export class FlushThread {
  readonly #data: FlushThreadData;
  readonly #log: Logger;
  #worker: Worker | undefined;
  #isReady = false;
  #answer: PromiseWithResolvers<FlushAnswer> | undefined;
  #idleTimer: NodeJS.Timeout | undefined;

  constructor(data: FlushThreadData, log: Logger) {
    this.#log = log;
    this.#data = data;
  }

  /** Whether it can flush now. If not it starts, which takes longer than a flush. */
  prepare(): boolean {
    if (!this.#worker) this.#start();
    this.#idleTimer?.refresh();
    return this.#isReady;
  }

  async flush(request: FlushRequest): Promise<RowsWritten> {
    this.#answer = Promise.withResolvers();
    this.#worker?.postMessage(request);
    const answer = await this.#answer.promise.finally(() => {
      this.#answer = undefined;
    });
    if ("written" in answer) return answer.written;
    throw "error" in answer ? answer.error : new FencedError(request.fence);
  }

  /** A flush that this cuts off is rolled back. */
  stop(cause: unknown = new Error("the flush's thread has stopped")): void {
    clearTimeout(this.#idleTimer);
    void this.#worker?.terminate();
    this.#worker = undefined;
    this.#isReady = false;
    this.#answer?.reject(cause);
  }

  #start(): void {
    const worker = new Worker(script, {
      workerData: this.#data,
      resourceLimits: { maxYoungGenerationSizeMb: 24 },
    });
    this.#worker = worker;
    worker.on("message", (answer: FlushAnswer) => {
      if (this.#worker !== worker) return;
      if ("ready" in answer) this.#isReady = true;
      else this.#answer?.resolve(answer);
    });
    worker.on("error", (err) => {
      this.#log.error({ err }, "the flush's thread failed");
      if (this.#worker === worker) this.stop(err);
    });
    this.#idleTimer = setTimeout(() => (this.#answer ? this.#idleTimer?.refresh() : this.stop()), idleMsMax);
  }
}
