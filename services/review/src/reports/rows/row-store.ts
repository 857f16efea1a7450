import type { Plan } from "../definition/plan.ts";
import type { LoggedCommand } from "../logged-command.ts";
import { rankOf, withinEntries } from "./order.ts";
import { bytesOf, countIn, emptyRow, type KeyValue, type Row } from "./row.ts";
import { RowIndex } from "./row-index.ts";

/** New rows leave the rest of the memory to the histograms of those that exist. */
const SHARE_FOR_ROWS_WITH_HISTOGRAMS = 3 / 4;
/** Rows leave in bulk, so that making room costs each command little. */
const SHARE_KEPT = 3 / 4;

/** The rows of one report for one database, within its Entries and its memory. */
export class RowStore {
  overflowCommands = 0;
  evictedRows = 0;
  readonly #plan: Plan;
  readonly #bytesMax: number;
  readonly #newRowBytesMax: number;
  readonly #keys: KeyValue[];
  /** In order of arrival. Of single calls there may be up to twice Entries, until they are next trimmed. */
  #rows: Row[] = [];
  #index = new RowIndex();
  #bytes = 0;
  /** A single call must exceed this to be among the highest. */
  #rankToBeat = -1;
  #leftOut = false;

  constructor(plan: Plan, bytesMax: number) {
    this.#plan = plan;
    this.#bytesMax = bytesMax;
    const hasHistograms = !plan.isPerCall && plan.values.some(({ hasHistogram }) => hasHistogram);
    this.#newRowBytesMax = hasHistograms ? bytesMax * SHARE_FOR_ROWS_WITH_HISTOGRAMS : bytesMax;
    this.#keys = plan.keys.map(() => "");
  }

  get bytes(): number {
    return this.#bytes;
  }

  rows(): readonly Row[] {
    this.#trim();
    return this.#rows;
  }

  add(command: LoggedCommand): void {
    if (
      this.#rankToBeat >= 0 &&
      (this.#plan.values[this.#plan.rankedValue]?.read(command) ?? 0) <= this.#rankToBeat
    ) {
      return;
    }
    this.#leftOut = false;
    this.#addFrom(0, command);
    if (this.#leftOut) this.overflowCommands++;
  }

  replace(rows: Row[]): void {
    this.#rows = rows;
    this.#index = new RowIndex();
    this.#bytes = 0;
    this.#rankToBeat = -1;
    for (const row of rows) {
      this.#bytes += bytesOf(row);
      if (!this.#plan.isPerCall) this.#index.add(row);
    }
  }

  /** Reads the keys from this one on. A key with several values counts the command under each. */
  #addFrom(first: number, command: LoggedCommand): void {
    const { keys } = this.#plan;
    for (let at = first; at < keys.length; at++) {
      const value = keys[at]?.read(command) ?? "";
      if (typeof value === "object") {
        for (const each of value) {
          this.#keys[at] = each;
          this.#addFrom(at + 1, command);
        }
        return;
      }
      this.#keys[at] = value;
    }
    this.#count(command);
  }

  #count(command: LoggedCommand): void {
    const plan = this.#plan;
    const known = plan.isPerCall ? undefined : this.#index.get(this.#keys);
    if (known) {
      if (this.#bytes > this.#bytesMax) this.#leftOut = true;
      else this.#bytes += countIn(known, plan, command);
      return;
    }

    const row = emptyRow(plan, this.#keys.slice());
    countIn(row, plan, command);
    const bytes = bytesOf(row);
    if (!this.#hasRoomFor(bytes)) {
      this.#leftOut = true;
      return;
    }
    this.#rows.push(row);
    this.#bytes += bytes;
    if (!plan.isPerCall) this.#index.add(row);
    else if (this.#rows.length >= 2 * plan.entries) this.#trim();
  }

  #hasRoomFor(bytes: number): boolean {
    const { isPerCall, isTop, wraps, entries } = this.#plan;
    const fits = (): boolean => this.#bytes + bytes <= this.#newRowBytesMax;
    if (!isTop && !wraps) return fits() && (!isPerCall || this.#rows.length < entries);
    if (!fits()) this.#trim();
    if (!fits()) this.#evict();
    return fits();
  }

  /** A single call's row never changes, so dropping those beyond Entries loses nothing. */
  #trim(): void {
    const plan = this.#plan;
    if (!plan.isPerCall || this.#rows.length <= plan.entries) return;
    this.replace(withinEntries(plan, this.#rows));
    if (plan.isTop)
      this.#rankToBeat = this.#rows.reduce((least, row) => Math.min(least, rankOf(plan, row)), Infinity);
  }

  /** A row that is not among the highest may still grow, but the longer it has been idle, the less likely. */
  #evict(): void {
    const plan = this.#plan;
    const rows = this.#rows;
    const count = Math.floor(rows.length * SHARE_KEPT);
    const kept = new Set(withinEntries(plan, rows, plan.isPerCall ? count : Math.min(count, plan.entries)));
    if (kept.size < count) {
      for (const row of rows.toSorted((a, b) => b.lastMicros - a.lastMicros))
        if (kept.size < count) kept.add(row);
    }
    this.evictedRows += rows.length - kept.size;
    this.replace(rows.filter((row) => kept.has(row)));
  }
}
