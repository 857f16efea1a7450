import { type Counter, type Histogram, metrics } from "@inverta/service";
import type { Nucleus } from "../nucleus.ts";
import { type Pool, poolsOf } from "./statistics.ts";

/** The nucleus's Prometheus metrics. Labels come from its own tables of commands and responses, never from a client. */
export class NucleusMetrics {
  readonly holdWait = metrics
    .histogram({ name: "inverta_hold_wait_seconds", help: "Waits for a held record that have ended." })
    .with();
  readonly commitDuration = metrics
    .histogram({ name: "inverta_commit_duration_seconds", help: "The time until a commit is durable." })
    .with();
  readonly #commands = metrics.counter({
    name: "inverta_commands_total",
    help: "Direct calls answered.",
    labels: ["command", "response"],
  });
  readonly #durations = metrics.histogram({
    name: "inverta_command_duration_seconds",
    help: "The time from a call's start to its reply, waits included.",
    labels: ["command"],
  });
  readonly #byCommand = new Map<string, { duration: Histogram; byResponse: Map<number, Counter> }>();

  constructor(nucleus: Nucleus) {
    observeState(nucleus);
  }

  countCall(command: string, response: number, durationMicros: number): void {
    let series = this.#byCommand.get(command);
    if (!series) {
      series = { duration: this.#durations.with(command), byResponse: new Map() };
      this.#byCommand.set(command, series);
    }
    let count = series.byResponse.get(response);
    if (!count) {
      count = this.#commands.with(command, response);
      series.byResponse.set(response, count);
    }
    count.add();
    series.duration.observe(durationMicros / 1e6);
  }
}

function observeState(nucleus: Nucleus): void {
  const { holds, users, pool, meters, logWriter, flush, commandLog } = nucleus;
  const gauge = (name: string, help: string, read: () => number): void => metrics.gauge({ name, help }, read);
  const counter = (name: string, help: string, read: () => number): void =>
    metrics.observedCounter({ name, help }, read);
  gauge(
    "inverta_prepared_transactions",
    "Transactions between the two phases of a commit.",
    () => nucleus.inDoubt.all.size,
  );
  gauge("inverta_prepared_age_seconds", "The age of the oldest of them.", () => {
    const [oldest] = nucleus.inDoubt.all.values();
    return oldest ? (Date.now() - oldest.timeMs) / 1000 : 0;
  });
  const perPool = (name: string, help: string, read: (pool: Pool) => number): void =>
    metrics.gauge({ name, help, labels: ["pool"] }, (report) => {
      for (const pool of poolsOf(nucleus))
        report(read(pool), pool.name.replace(/[A-Z]/g, "_$&").toLowerCase());
    });

  gauge("inverta_holds", "Records in hold.", () => holds.size);
  gauge("inverta_hold_waiters", "Calls that wait for a held record.", () => holds.waiters.size);
  gauge("inverta_hold_longest_wait_seconds", "The age of the oldest wait for a held record.", () => {
    const [oldest] = holds.waiters;
    return oldest ? (performance.now() - oldest.startedMs) / 1000 : 0;
  });
  gauge("inverta_sessions", "Sessions in the user queue.", () => users.size);
  perPool("inverta_pool_entries", "What a queue or pool holds.", ({ gauge }) => gauge.entries);
  perPool("inverta_pool_capacity", "What a queue or pool can hold.", ({ capacity }) => capacity);
  gauge("inverta_cache_bytes", "The size of the record cache.", () => pool.cache.sizeBytes);
  counter("inverta_cache_hits_total", "Records found in memory.", () => meters.cacheHits);
  counter("inverta_cache_misses_total", "Records fetched from PostgreSQL by ISN.", () => meters.cacheMisses);
  gauge(
    "inverta_flush_lag_entries",
    "Durable log entries that the tables lack.",
    () => logWriter.durablePosition - flush.position,
  );
  gauge("inverta_flush_lag_bytes", "The size of the unflushed log.", () => meters.unflushedLog.bytes);
  gauge("inverta_flush_lag_seconds", "The age of the oldest unflushed log entry.", () => flush.lagMs / 1000);
  gauge("inverta_log_position", "The last durable log position.", () => logWriter.durablePosition);
  counter(
    "inverta_command_log_dropped_total",
    "Command log events that could not be sent.",
    () => commandLog.dropped,
  );
}
