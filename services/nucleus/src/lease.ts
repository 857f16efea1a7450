import type { Catalog, LeaseHolder } from "@inverta/catalog";
import { type Logger, retry, sleep, Wakeup } from "@inverta/service";
import { committedWithin, type Fence } from "@inverta/store";

export class DeposedError extends Error {
  override readonly name = "DeposedError";

  constructor(database: number) {
    super(`another nucleus has taken over database ${database}`);
  }
}

interface LeaseOptions {
  catalog: Catalog;
  holder: LeaseHolder;
  durationMs: number;
  /** That of its connections' queries. */
  timeoutMs: number;
  log: Logger;
  /** Called when the lease turns out to be another's. There is no way back from that. */
  onDeposed(error: DeposedError): void;
}

const renewalsPerLease = 5;

/** The lease lets this nucleus answer; the epoch lets it write. */
export class Lease {
  readonly #options: LeaseOptions;
  readonly #renewed = new Wakeup();
  #validUntilMs = 0;
  #epoch = 0;
  #raising: Promise<void> | undefined;

  constructor(options: LeaseOptions) {
    this.#options = options;
  }

  /** By this process's own clock, counted from before the request, so it ends before a successor's wait does. */
  get isValid(): boolean {
    return performance.now() < this.#validUntilMs;
  }

  /** It names the nucleus's connections too. */
  get holderName(): string {
    return this.#options.holder.holder;
  }

  get fence(): Fence {
    return { database: this.#options.holder.database, epoch: this.#epoch };
  }

  /** Waits until no other nucleus holds the lease, and takes it. */
  async acquire(signal: AbortSignal): Promise<void> {
    const { catalog, holder, durationMs, log } = this.#options;
    const released = new Wakeup();
    const stopWatching = await catalog.watch("databases", () => released.notify());
    try {
      for (let attempt = 0; ; attempt++) {
        const askedMs = performance.now();
        const remainingMs = await catalog.leases.acquire(holder, durationMs);
        if (remainingMs === 0) {
          this.#validUntilMs = askedMs + durationMs;
          return;
        }
        if (attempt === 0) log.info("waiting for another nucleus's lease to end");
        await released.wait(signal, remainingMs);
      }
    } finally {
      await stopWatching();
    }
  }

  async renewUntil(signal: AbortSignal): Promise<void> {
    const { catalog, holder, durationMs, log } = this.#options;
    const intervalMs = durationMs / renewalsPerLease;
    for (;;) {
      await sleep(intervalMs, signal);
      const renewed = await retry(
        { name: "lease renewal", log, signal, delayMsMax: intervalMs },
        async () => {
          const askedMs = performance.now();
          const held = await catalog.leases.renew(holder, durationMs);
          if (held) this.#validUntilMs = askedMs + durationMs;
          return held;
        },
      );
      if (!renewed) return void this.#depose();
      this.#renewed.notify();
    }
  }

  /** Reports whether the lease is valid, now and whenever that may have changed. */
  async followValidity(report: (valid: boolean) => void, signal: AbortSignal): Promise<void> {
    for (;;) {
      const leftMs = this.#validUntilMs - performance.now();
      report(leftMs > 0);
      await this.#renewed.wait(signal, leftMs > 0 ? leftMs : undefined);
    }
  }

  /** Resolves once no write under that fence can commit any more. Callers that overlap share one raise. */
  async raiseEpochPast({ epoch }: Fence): Promise<void> {
    if (this.#epoch > epoch) return;
    this.#raising ??= this.#raise().finally(() => {
      this.#raising = undefined;
    });
    await this.#raising;
  }

  async release(): Promise<void> {
    this.#validUntilMs = 0;
    await this.#options.catalog.leases.release(this.#options.holder);
  }

  async #raise(): Promise<void> {
    const { catalog, holder, timeoutMs } = this.#options;
    const epoch = await committedWithin(timeoutMs, () => catalog.leases.raiseEpoch(holder));
    if (epoch === undefined) throw this.#depose();
    this.#epoch = epoch;
  }

  #depose(): DeposedError {
    this.#validUntilMs = 0;
    const error = new DeposedError(this.#options.holder.database);
    this.#options.onDeposed(error);
    return error;
  }
}
