import { create, fromBinary, toBinary } from "@bufbuild/protobuf";
import {
  CheckpointSchema,
  type RowRun,
  RowRunSchema,
  StateChangeSchema,
} from "@inverta/api/review/v1/checkpoint";
import type { ReportDefinition } from "@inverta/api/review/v1/report_definition";
import type { ReportState } from "@inverta/api/review/v1/report_state";
import type { ReportSnapshot, ReportStatus } from "../hub/observer.ts";
import { type Counts, stateOf } from "../reports/counts.ts";
import type { Row } from "../reports/rows/row.ts";

/** A chain begins anew at this length, or when it has this many times the rows that the report has now. */
const PARTS_MAX = 500;
const ROWS_STORED_FACTOR_MAX = 3;

/** A row changes only by counting a command, so its identity and its count tell whether it is as stored. */
interface StoredRows {
  readonly rows: readonly Row[];
  readonly commands: readonly number[];
}

/** Makes the checkpoints of one report. After a failure to store one, the chain must be given up. */
export class CheckpointChain {
  #stored = new Map<number, StoredRows>();
  #definition: ReportDefinition | undefined;
  #heading = "";
  #parts = 0;
  #rowsStored = 0;

  /** Undefined if nothing has changed. */
  next(status: ReportStatus, all: readonly Counts[]): { part: number; content: Buffer } | undefined {
    const { definition, database, state, sinceMs, restarts } = status;
    const counters = all.map(({ rows, ...rest }) => [rest, rows.length]);
    const heading = JSON.stringify([database, state, sinceMs, restarts, counters]);
    let changes = all.map((counts) => changeOf(counts, this.#stored.get(counts.database)));
    const fresh = changes.reduce((sum, change) => sum + change.fresh.length, 0);
    const isSameReport = definition === this.#definition;
    if (isSameReport && heading === this.#heading && fresh === 0) return undefined;

    const rows = all.reduce((sum, counts) => sum + counts.rows.length, 0);
    this.#rowsStored += fresh;
    if (!isSameReport || this.#parts >= PARTS_MAX || this.#rowsStored > ROWS_STORED_FACTOR_MAX * rows) {
      changes = all.map((counts) => changeOf(counts, undefined));
      this.#parts = 0;
      this.#rowsStored = rows;
    }
    this.#definition = definition;
    this.#heading = heading;
    this.#stored = new Map(
      all.map(({ database, rows }) => [
        database,
        { rows: [...rows], commands: rows.map((row) => row.commands) },
      ]),
    );
    const checkpoint = create(CheckpointSchema, {
      definition: this.#parts === 0 ? definition : undefined,
      database,
      state,
      sinceMs: BigInt(sinceMs),
      restarts,
      changes: changes.map(({ counts, fresh, runs }) =>
        create(StateChangeSchema, { state: stateOf({ ...counts, rows: fresh }), runs }),
      ),
    });
    return { part: this.#parts++, content: Buffer.from(toBinary(CheckpointSchema, checkpoint)) };
  }
}

function changeOf(
  counts: Counts,
  stored: StoredRows | undefined,
): { counts: Counts; fresh: Row[]; runs: RowRun[] } {
  const { rows: storedRows = [], commands = [] } = stored ?? {};
  // Most reports only add rows, and never need this.
  let places: Map<Row, number> | undefined;
  const placeOf = (row: Row, expected: number): number | undefined => {
    if (storedRows[expected] === row) return expected;
    if (expected >= storedRows.length) return undefined;
    places ??= new Map(storedRows.map((each, at) => [each, at]));
    return places.get(row);
  };

  const fresh: Row[] = [];
  const runs: RowRun[] = [];
  let expected = 0;
  for (const row of counts.rows) {
    const at = placeOf(row, expected);
    if (at !== undefined) expected = at + 1;
    const run = runs.at(-1);
    if (at === undefined || commands[at] !== row.commands) {
      fresh.push(row);
      if (run) run.fresh++;
      else runs.push(create(RowRunSchema, { fresh: 1 }));
    } else if (run?.fresh === 0 && run.from + run.kept === at) run.kept++;
    else runs.push(create(RowRunSchema, { from: at, kept: 1 }));
  }
  return { counts, fresh, runs };
}

/** The report as of the last part of a chain. */
export function readChain(parts: readonly Uint8Array[]): ReportSnapshot {
  let snapshot: ReportSnapshot | undefined;
  for (const part of parts) {
    const { definition = snapshot?.definition, changes, ...status } = fromBinary(CheckpointSchema, part);
    if (!definition) break;
    const states = changes.flatMap(({ state, runs }): ReportState[] => {
      if (!state) return [];
      const before = snapshot?.states.find(({ database }) => database === state.database)?.rows ?? [];
      let taken = 0;
      const rows = runs.flatMap(({ from, kept, fresh }) => {
        taken += fresh;
        return before.slice(from, from + kept).concat(state.rows.slice(taken - fresh, taken));
      });
      return [{ ...state, rows }];
    });
    const { database, restarts } = status;
    const state = status.state as ReportStatus["state"];
    snapshot = { definition, database, state, sinceMs: Number(status.sinceMs), restarts, states };
  }
  if (!snapshot) throw new Error("the checkpoint has no definition");
  return snapshot;
}
