import type { ReportDefinition } from "@inverta/api/review/v1/report_definition";
import type { KeptCall, ReportState } from "@inverta/api/review/v1/report_state";
import { kindOf } from "../pulse/nucleus-reports.ts";
import type { Arrival } from "./command-source.ts";
import { type Counts, countsOf, mergeCounts, stateOf } from "./counts.ts";
import { type Plan, planOf } from "./definition/plan.ts";
import type { LoggedCommand } from "./logged-command.ts";
import { traceIdOf } from "./rows/kept-call.ts";
import { RowStore } from "./rows/row-store.ts";

interface Part {
  readonly store: RowStore;
  droppedCommands: number;
  /** Those of them that `takeDropped` has returned. */
  droppedTaken: number;
  nucleus: number;
  nextSequence: number;
  /** Its rows come from another process, and nobody listened in between. */
  awaitsGap: boolean;
}

/** Counts commands under one checked definition, separately for each database. It does no I/O. */
export class Report {
  readonly definition: ReportDefinition;
  readonly plan: Plan;
  /** For each database. */
  readonly bytesMax: number;
  readonly #parts = new Map<number, Part>();

  constructor(definition: ReportDefinition, bytesMax: number) {
    this.definition = definition;
    this.plan = planOf(definition);
    this.bytesMax = Math.min(bytesMax, (definition.options?.maxKilobytes || Number.POSITIVE_INFINITY) * 1024);
  }

  get bytes(): number {
    return this.#parts.values().reduce((sum, { store }) => sum + store.bytes, 0);
  }

  /** Returns the commands that its rules selected. */
  add(arrival: Arrival): readonly LoggedCommand[] {
    const part = this.#part(arrival.batch.database);
    this.#countDropped(part, arrival);
    if (this.definition.kind) {
      if (arrival.readings)
        part.store.replace(kindOf(this.definition).rows(part.store.rows(), arrival.readings));
      return [];
    }
    const offered = this.definition.client ? arrival.clientCommands : arrival.commands;
    const selected = this.plan.selects ? offered.filter(this.plan.selects) : offered;
    if (this.definition.fields.length > 0) for (const command of selected) part.store.add(command);
    return selected;
  }

  /** They share the report's rows, and so hold only until the next `add`. */
  counts(): Counts[] {
    return [...this.#parts]
      .sort(([a], [b]) => a - b)
      .map(([database, { store, droppedCommands, nucleus, nextSequence }]) => ({
        database,
        rows: store.rows(),
        droppedCommands,
        overflowCommands: store.overflowCommands,
        evictedRows: store.evictedRows,
        nucleus,
        nextSequence,
      }));
  }

  /** An empty report that goes on from the same place in each command log, and so sees a gap after it. */
  successor(): Report {
    const next = new Report(this.definition, this.bytesMax);
    for (const [database, { nucleus, nextSequence, awaitsGap }] of this.#parts) {
      Object.assign(next.#part(database), { nucleus, nextSequence, awaitsGap });
    }
    return next;
  }

  /** The commands dropped since the last call. */
  takeDropped(database: number): number {
    const part = this.#part(database);
    const dropped = part.droppedCommands - part.droppedTaken;
    part.droppedTaken = part.droppedCommands;
    return dropped;
  }

  states(): ReportState[] {
    return this.counts().map(stateOf);
  }

  /** Puts earlier states before its own. With `countsGap`, the commands made since then count as dropped. */
  restore(states: readonly ReportState[], countsGap: boolean): void {
    const earlier = states.map((state) => countsOf(this.plan, state));
    for (const counts of mergeCounts(this.plan, [...earlier, ...this.counts()])) {
      const isNew = !this.#parts.has(counts.database);
      const part = this.#part(counts.database);
      part.store.replace([...counts.rows]);
      part.store.overflowCommands = counts.overflowCommands;
      part.store.evictedRows = counts.evictedRows;
      part.droppedCommands = counts.droppedCommands;
      part.droppedTaken = counts.droppedCommands;
      part.nucleus = counts.nucleus;
      part.nextSequence = counts.nextSequence;
      part.awaitsGap = countsGap && isNew && counts.nextSequence > 0;
    }
  }

  /** The lines of a detail report for just these commands, however many they are. */
  linesOf(database: number, commands: readonly LoggedCommand[]): ReportState {
    const store = new RowStore({ ...this.plan, entries: Number.POSITIVE_INFINITY }, Number.POSITIVE_INFINITY);
    for (const command of commands) store.add(command);
    const none = { droppedCommands: 0, overflowCommands: 0, evictedRows: 0, nucleus: 0, nextSequence: 0 };
    return stateOf({ database, rows: store.rows(), ...none });
  }

  discardRows(database: number, indexes: readonly number[]): void {
    const { store } = this.#part(database);
    const discarded = new Set(indexes);
    store.replace(store.rows().filter((_, index) => !discarded.has(index)));
  }

  /** The calls of its rows that have this trace ID. */
  callsOf(traceId: string): KeptCall[] {
    if (!this.plan.keepsCalls) return [];
    return this.counts().flatMap(({ rows }) =>
      rows.flatMap(({ slowest }) => (slowest && traceIdOf(slowest) === traceId ? [slowest] : [])),
    );
  }

  #countDropped(part: Part, { batch, dropped }: Arrival): void {
    if (!part.awaitsGap) part.droppedCommands += dropped;
    if (batch.firstSequence === 0n) return;
    const nucleus = Number(batch.nucleus);
    const firstSequence = Number(batch.firstSequence);
    if (part.awaitsGap) {
      part.droppedCommands += Math.max(0, firstSequence - (nucleus === part.nucleus ? part.nextSequence : 1));
      part.awaitsGap = false;
    }
    part.nucleus = nucleus;
    part.nextSequence = firstSequence + batch.events.length;
  }

  #part(database: number): Part {
    let part = this.#parts.get(database);
    if (!part) {
      const store = new RowStore(this.plan, this.bytesMax);
      part = { store, droppedCommands: 0, droppedTaken: 0, nucleus: 0, nextSequence: 0, awaitsGap: false };
      this.#parts.set(database, part);
    }
    return part;
  }
}
