import { create } from "@bufbuild/protobuf";
import type { ReportDefinition } from "@inverta/api/review/v1/report_definition";
import { type ReportState, ReportStateSchema } from "@inverta/api/review/v1/report_state";
import type { Occurrence } from "@inverta/catalog";
import type { DueRows, SelectedCommands } from "../hub/observer.ts";
import { definitionOf, occurrenceOf, storedStateOf } from "./occurrence.ts";

/** A detail report's lines become an occurrence at the next checkpoint, or when there are this many. */
const LINES_MAX = 2000;
/** For an occurrence's columns, beside its state and definition. */
const OVERHEAD_BYTES = 300;
const LATENESS_MS_MAX = 5000;

interface Lines {
  definition: ReportDefinition;
  state: ReportState;
}

const sizeOf = ({ state, definition }: Occurrence): number =>
  state.length + definition.length + OVERHEAD_BYTES;

/**
 * The hub ends an interval a moment late, or after an outage much later. The history has the interval itself,
 * so that a range from one boundary to another does not take in the neighbours.
 */
function periodOf({ definition, trigger, sinceMs, untilMs }: DueRows): { sinceMs: number; untilMs: number } {
  const { historyMinutes = 0, intervalMinutes = 0 } = definition.options ?? {};
  const intervalMs = (historyMinutes || intervalMinutes) * 60_000;
  if (intervalMs === 0) return { sinceMs, untilMs };
  const startMs = sinceMs - (sinceMs % intervalMs);
  return {
    sinceMs: sinceMs - startMs < LATENESS_MS_MAX ? startMs : sinceMs,
    untilMs: trigger === "interval" ? startMs + intervalMs : untilMs,
  };
}

/** The occurrences that wait for the next checkpoint. */
export class HistoryQueue {
  readonly #bytesMax: number;
  readonly #onFull: () => void;
  readonly #waiting = new Set<Occurrence>();
  #bytes = 0;
  /** By report, database and layout: an occurrence without rows that stands for those given up. */
  readonly #losses = new Map<string, Occurrence>();
  readonly #lines = new Map<string, Lines>();
  #inFlight = new Set<Occurrence>();

  constructor(bytesMax: number, onFull: () => void) {
    this.#bytesMax = bytesMax;
    this.#onFull = onFull;
  }

  addRows(rows: DueRows): void {
    const { definition, states } = rows;
    const { sinceMs, untilMs } = periodOf(rows);
    for (const state of states) {
      if (state.rows.length > 0 || state.droppedCommands > 0 || state.overflowCommands > 0) {
        this.#add(occurrenceOf(definition, state, sinceMs, untilMs));
      }
    }
  }

  addLines({ definition, lines, dropped }: SelectedCommands): void {
    const added = lines();
    const key = `${added.database} ${definition.name}`;
    const earlier = this.#lines.get(key);
    if (earlier && earlier.definition !== definition) this.#seal(key, earlier);
    const state = this.#lines.get(key)?.state ?? create(ReportStateSchema, { database: added.database });
    for (const row of added.rows) state.rows.push(row);
    state.droppedCommands += dropped;
    this.#lines.set(key, { definition, state });
    if (state.rows.length >= LINES_MAX) this.#seal(key, { definition, state });
  }

  /** What is to be written now. It stays in the queue until `written`, since a repeated write adds nothing. */
  toWrite(): Occurrence[] {
    for (const [key, lines] of this.#lines) this.#seal(key, lines);
    this.#inFlight = new Set([...this.#losses.values(), ...this.#waiting]);
    return [...this.#inFlight];
  }

  written(): void {
    for (const occurrence of this.#inFlight) this.#remove(occurrence);
    for (const [key, loss] of this.#losses) if (this.#inFlight.has(loss)) this.#losses.delete(key);
    this.#inFlight.clear();
  }

  failed(): void {
    this.#inFlight.clear();
  }

  #seal(key: string, { definition, state }: Lines): void {
    this.#lines.delete(key);
    const times = state.rows.map((row) => Math.floor(row.lastMicros / 1000));
    if (times.length === 0) return;
    const sinceMs = times.reduce((a, b) => Math.min(a, b));
    this.#add(occurrenceOf(definition, state, sinceMs, times.reduce((a, b) => Math.max(a, b)) + 1));
  }

  #add(occurrence: Occurrence): void {
    this.#waiting.add(occurrence);
    this.#bytes += sizeOf(occurrence);
    for (const oldest of this.#waiting) {
      if (this.#bytes <= this.#bytesMax) break;
      if (!this.#inFlight.has(oldest)) this.#giveUp(oldest);
    }
  }

  #remove(occurrence: Occurrence): void {
    if (this.#waiting.delete(occurrence)) this.#bytes -= sizeOf(occurrence);
  }

  #giveUp(occurrence: Occurrence): void {
    this.#remove(occurrence);
    const { database, layout, since, until, commands } = occurrence;
    const key = JSON.stringify([occurrence.key, database, layout]);
    let earlier = this.#losses.get(key);
    if (earlier && this.#inFlight.has(earlier)) {
      // It may be stored as it is, so it cannot grow any more.
      this.#waiting.add(earlier);
      this.#bytes += sizeOf(earlier);
      earlier = undefined;
    }
    if (!earlier) this.#onFull();
    const { droppedCommands, overflowCommands } = storedStateOf(occurrence);
    const lostBefore = earlier ? storedStateOf(earlier).droppedCommands : 0;
    const state = create(ReportStateSchema, {
      database,
      droppedCommands: lostBefore + commands + droppedCommands + overflowCommands,
    });
    const sinceMs = Math.min(since.getTime(), earlier?.since.getTime() ?? Number.POSITIVE_INFINITY);
    const untilMs = Math.max(until.getTime(), earlier?.until.getTime() ?? 0);
    this.#losses.set(key, occurrenceOf(definitionOf(occurrence), state, sinceMs, untilMs));
  }
}
