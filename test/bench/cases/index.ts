import type { Bench } from "../bench.ts";
import type { Contest } from "../measure.ts";
import { adatcp } from "./adatcp.ts";
import { drain, latency } from "./capture.ts";
import { load, post } from "./files.ts";
import { commit, fannedOutRead, focusedRead } from "./partitioned.ts";
import { find, read, readCold, scan } from "./reads.ts";
import { observed, store, update } from "./writes.ts";

export interface Case {
  unit: string;
  /** The ratio that we aim for, if any. */
  goal?: number;
  isLatency?: true;
  open(bench: Bench): Promise<Contest>;
}

/** They run in this order: `store` makes the file larger, change capture the WAL, and partitions add nuclei. */
export const cases: Record<string, Case> = {
  read: { unit: "reads/s", goal: 1, open: read },
  "read-cold": { unit: "reads/s", goal: 0.6, open: readCold },
  find: { unit: "searches/s", goal: 0.6, open: find },
  scan: { unit: "records/s", goal: 0.7, open: scan },
  adatcp: { unit: "reads/s", goal: 0.5, open: adatcp },
  update: { unit: "transactions/s", goal: 3, open: update },
  "update-single": { unit: "transactions/s", goal: 0.8, open: (bench) => update(bench, 1) },
  observed: { unit: "transactions/s", goal: 0.85, open: observed },
  store: { unit: "transactions/s", goal: 2, open: store },
  load: { unit: "records/s", goal: 0.5, open: load },
  post: { unit: "MB/s", goal: 0.1, open: post },
  cdc: { unit: "events/s", goal: 1, open: drain },
  "cdc-latency": { unit: "ms", goal: 0.5, isLatency: true, open: latency },
  partitioned: { unit: "searches/s", open: focusedRead },
  "partitioned-fan-out": { unit: "searches/s", open: fannedOutRead },
  "partitioned-commit": { unit: "transactions/s", open: (bench) => commit(bench, 1) },
  "partitioned-two-phase": { unit: "transactions/s", open: (bench) => commit(bench, 2) },
};
