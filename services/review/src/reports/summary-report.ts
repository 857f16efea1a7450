import { keysOf, type ReportDefinition } from "./definition.ts";
import { decimalsOf, type FieldName, fields, type LoggedCommand } from "./fields.ts";
import { type KeyValue, type Row, RowStore } from "./row-store.ts";
import { Tally } from "./tally.ts";

/** A value for each of the report's columns. The keys of a total are undefined. */
export type Line = readonly (KeyValue | undefined)[];

export interface ReportView {
  readonly rows: readonly Line[];
  readonly total: Line | undefined;
  readonly period: { readonly firstMicros: number; readonly lastMicros: number } | undefined;
  /** Commands that needed a new row when the report was full. */
  readonly overflowCommands: number;
}

function scaleOf(field: FieldName): number {
  return 10 ** decimalsOf(field);
}

/** A running report: it groups commands by its keys and tallies its values. */
export class SummaryReport {
  readonly #keys: readonly FieldName[];
  readonly #values: ReportDefinition["values"];
  readonly #rows: RowStore;
  readonly #times = new Tally();
  #overflowCommands = 0;

  constructor(definition: ReportDefinition, bytesMax: number) {
    this.#keys = keysOf(definition);
    this.#values = definition.values;
    this.#rows = new RowStore(definition.values.length, bytesMax);
  }

  add(command: LoggedCommand): void {
    const row = this.#rows.rowFor(this.#keys.map((field) => fields[field].read(command)));
    if (row === undefined) {
      this.#overflowCommands++;
      return;
    }
    this.#times.add(command.timeMicros);
    this.#values.forEach(({ field }, index) => {
      row.tallies[index]?.add(fields[field].read(command));
    });
  }

  view(): ReportView {
    const rows = this.#rows.sorted();
    const overflowCommands = this.#overflowCommands;
    if (rows.length === 0) return { rows: [], total: undefined, period: undefined, overflowCommands };
    const totals = this.#values.map(() => new Tally());
    for (const row of rows) for (const [index, tally] of row.tallies.entries()) totals[index]?.merge(tally);
    return {
      rows: rows.map((row) => this.#lineOf(row)),
      total: this.#lineOf({ key: [], tallies: totals }),
      period: { firstMicros: this.#times.result("MIN", 1), lastMicros: this.#times.result("MAX", 1) },
      overflowCommands,
    };
  }

  #lineOf({ key, tallies }: Row): Line {
    return [
      ...this.#keys.map((field, index) => {
        const value = key[index];
        return typeof value === "number" ? value / scaleOf(field) : value;
      }),
      ...this.#values.flatMap(({ field, functions }, index) =>
        functions.map((summary) => tallies[index]?.result(summary, scaleOf(field))),
      ),
    ];
  }
}
