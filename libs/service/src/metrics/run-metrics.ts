import { metrics } from "./registry.ts";

const OUTCOMES = ["finished", "failed", "cancelled"] as const;
const DURATION_BOUNDS = [0.1, 1, 10, 60, 300, 1800, 7200, 28_800];

export type RunOutcome = (typeof OUTCOMES)[number];

/** Counts and times a service's long pieces of work, such as loads. */
export class RunMetrics<Kind extends string> {
  readonly #ended = metrics.counter({
    name: "inverta_runs_total",
    help: "Runs that have ended.",
    labels: ["kind", "outcome"],
  });
  readonly #durations = metrics.histogram({
    name: "inverta_run_duration_seconds",
    help: "How long runs took.",
    labels: ["kind"],
    bounds: DURATION_BOUNDS,
  });
  readonly #active: Map<Kind, number>;

  constructor(kinds: readonly Kind[]) {
    this.#active = new Map(kinds.map((kind) => [kind, 0]));
    // Runs are rare, so an alert must be able to see the step from none to one.
    for (const kind of kinds) {
      this.#durations.with(kind);
      for (const outcome of OUTCOMES) this.#ended.with(kind, outcome);
    }
    metrics.gauge({ name: "inverta_runs_active", help: "Runs under way.", labels: ["kind"] }, (report) => {
      for (const [kind, count] of this.#active) report(count, kind);
    });
  }

  async measure<Result>(kind: Kind, signal: AbortSignal, work: () => Promise<Result>): Promise<Result> {
    const end = this.#begin(kind);
    try {
      const result = await work();
      end("finished");
      return result;
    } catch (error) {
      end(signal.aborted ? "cancelled" : "failed");
      throw error;
    }
  }

  /** A run whose reader leaves before its end counts as cancelled. */
  async *measureSteps<Step>(
    kind: Kind,
    signal: AbortSignal,
    steps: AsyncIterable<Step>,
  ): AsyncGenerator<Step> {
    const end = this.#begin(kind);
    let outcome: RunOutcome = "cancelled";
    try {
      yield* steps;
      outcome = "finished";
    } catch (error) {
      if (!signal.aborted) outcome = "failed";
      throw error;
    } finally {
      end(outcome);
    }
  }

  #begin(kind: Kind): (outcome: RunOutcome) => void {
    const startMs = performance.now();
    this.#active.set(kind, (this.#active.get(kind) ?? 0) + 1);
    return (outcome) => {
      this.#active.set(kind, (this.#active.get(kind) ?? 1) - 1);
      this.#ended.with(kind, outcome).add();
      this.#durations.with(kind).observe((performance.now() - startMs) / 1000);
    };
  }
}
