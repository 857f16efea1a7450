import type { CommandLogBatch } from "@inverta/api/review/v1/command_log";

/** A deposed nucleus may still send while its successor runs, so a few runs are followed at once. */
const RUNS_MAX = 8;

interface Run {
  nextSequence: number;
  /** Events missing between those that came, whether the nucleus dropped them or NATS lost them. */
  skipped: number;
  /** The larger of that and the nucleus's own count, which may be ahead of the gaps. */
  lost: number;
}

/** Counts the commands of one database whose events never arrived. */
export class LossCounter {
  readonly #runs = new Map<bigint, Run>();
  #total = 0;

  get total(): number {
    return this.#total;
  }

  observe(batch: CommandLogBatch): void {
    const firstSequence = Number(batch.firstSequence);
    const dropped = Number(batch.droppedTotal);
    const run = this.#runs.get(batch.nucleus) ?? this.#beginRun(batch.nucleus, firstSequence, dropped);
    if (batch.events.length > 0) {
      run.skipped += Math.max(0, firstSequence - run.nextSequence);
      run.nextSequence = Math.max(run.nextSequence, firstSequence + batch.events.length);
    }
    const lost = Math.max(run.lost, run.skipped, dropped);
    this.#total += lost - run.lost;
    run.lost = lost;
  }

  #beginRun(nucleus: bigint, firstSequence: number, dropped: number): Run {
    // The first run heard from may be older than this service, and what it sent before was not lost.
    // A later run is expected from its first command.
    const run =
      this.#runs.size === 0
        ? { nextSequence: Math.max(1, firstSequence - dropped), skipped: 0, lost: 0 }
        : { nextSequence: 1, skipped: 0, lost: 0 };
    const [oldest] = this.#runs.keys();
    if (oldest !== undefined && this.#runs.size >= RUNS_MAX) this.#runs.delete(oldest);
    this.#runs.set(nucleus, run);
    return run;
  }
}
