import { randomUUID } from "node:crypto";
import type { AuditEntry, AuditTrail } from "@inverta/catalog";
import type { Logger } from "../log.ts";
import { settlesWithin, sleep } from "../loop.ts";
import { metrics } from "../metrics/registry.ts";

const UNWRITTEN_MAX = 10_000;
const BATCH_ENTRIES_MAX = 500;
const WRITE_WAIT_MS_MAX = 1000;
const RETRY_MS = 1000;
const REFUSALS_PER_MINUTE_MAX = 300;
const MINUTE_MS = 60_000;

const dropped = metrics.counter({
  name: "inverta_audit_entries_dropped_total",
  help: "Audit entries that were logged instead of stored, because PostgreSQL was away.",
});

export type AuditedCall = Pick<AuditEntry, "user" | "address" | "method"> &
  Partial<Pick<AuditEntry, "database" | "request" | "traceId">>;

interface Options {
  readonly service: string;
  /** The one that this service is for, if any. */
  readonly database?: number | undefined;
  /** Without one, entries go to the log. */
  readonly trail?: Pick<AuditTrail, "write"> | undefined;
  readonly log: Logger;
}

/** Writes this service's part of the audit trail. While PostgreSQL is away, entries wait and calls go on. */
export class Auditor {
  readonly #options: Options;
  readonly #unwritten = new Map<string, AuditEntry>();
  #writing: Promise<void> = Promise.resolve();
  #isQueued = false;
  #isFailing = false;
  #refusals = { sinceMs: Number.NEGATIVE_INFINITY, count: 0 };

  constructor(options: Options) {
    this.#options = options;
  }

  entryOf(call: AuditedCall): AuditEntry {
    const { service, database } = this.#options;
    const start = {
      id: randomUUID(),
      time: new Date(),
      endedAt: null,
      outcome: "started",
      detail: "",
    } as const;
    return {
      ...start,
      service,
      request: "{}",
      traceId: "",
      ...call,
      database: call.database ?? database ?? null,
    };
  }

  /** Resolves once the entry is stored, or is known to have to wait. */
  async record(entry: AuditEntry): Promise<void> {
    const { trail, log } = this.#options;
    if (!trail) return log.info({ audit: entry }, "audit");
    if (this.#unwritten.size >= UNWRITTEN_MAX && !this.#unwritten.has(entry.id)) {
      dropped.with().add();
      return log.warn({ audit: entry }, "an audit entry cannot be stored");
    }
    this.#unwritten.set(entry.id, entry);
    if (!this.#isFailing && !(await settlesWithin(WRITE_WAIT_MS_MAX, this.#write()))) this.#isFailing = true;
  }

  /** Anybody can cause refusals, so past a limit they are only counted. */
  async refused(call: AuditedCall, reason: string): Promise<void> {
    this.#sumUpRefusals(MINUTE_MS);
    if (++this.#refusals.count <= REFUSALS_PER_MINUTE_MAX) await this.#recordRefusal(call, reason);
  }

  async run(signal: AbortSignal): Promise<void> {
    for (;;) {
      await sleep(RETRY_MS, signal);
      this.#sumUpRefusals(MINUTE_MS);
      if (this.#unwritten.size > 0) void this.#write();
    }
  }

  /** What cannot be stored any more goes to the log. */
  async close(): Promise<void> {
    this.#sumUpRefusals(0);
    await settlesWithin(WRITE_WAIT_MS_MAX, this.#write());
    for (const entry of this.#unwritten.values())
      this.#options.log.warn({ audit: entry }, "an audit entry cannot be stored");
  }

  #recordRefusal(call: AuditedCall, detail: string): Promise<void> {
    return this.record({ ...this.entryOf(call), endedAt: new Date(), outcome: "refused", detail });
  }

  #sumUpRefusals(afterMs: number): void {
    const { sinceMs, count } = this.#refusals;
    if (performance.now() - sinceMs < afterMs) return;
    this.#refusals = { sinceMs: performance.now(), count: 0 };
    const more = count - REFUSALS_PER_MINUTE_MAX;
    if (more > 0)
      void this.#recordRefusal(
        { user: "", address: "", method: "" },
        `${more} more refusals within a minute`,
      );
  }

  /** One write at a time, and the next takes all that has come meanwhile. */
  #write(): Promise<void> {
    if (this.#isQueued) return this.#writing;
    this.#isQueued = true;
    this.#writing = this.#writing.then(async () => {
      this.#isQueued = false;
      try {
        while (this.#unwritten.size > 0) {
          const batch = this.#unwritten.values().take(BATCH_ENTRIES_MAX).toArray();
          await this.#options.trail?.write(batch);
          // An entry that got its outcome meanwhile must be written again.
          for (const entry of batch)
            if (this.#unwritten.get(entry.id) === entry) this.#unwritten.delete(entry.id);
        }
        this.#isFailing = false;
      } catch (error) {
        if (!this.#isFailing) this.#options.log.warn({ err: error }, "audit entries wait for PostgreSQL");
        this.#isFailing = true;
      }
    });
    return this.#writing;
  }
}
