import { Code, ConnectError } from "@connectrpc/connect";
import type { ReportDefinition } from "@inverta/api/review/v1/report_definition";
import type { Occurrence, OccurrenceHead, ReportHistory } from "@inverta/catalog";
import { type Counts, countsOf, mergeCounts } from "../reports/counts.ts";
import { type Plan, planOf } from "../reports/definition/plan.ts";
import { bytesOf } from "../reports/rows/row.ts";
import { commandsOf, definitionOf, storedStateOf } from "./occurrence.ts";

const MERGED_MEBIBYTES_MAX = 64;
/** Rows wait until they are this many, or as many as the result, so that merging stays linear. */
const WAITING_ROWS_MIN = 5000;

export interface Merged {
  /** That of the newest occurrence. */
  definition: ReportDefinition;
  plan: Plan;
  counts: Counts;
  head: OccurrenceHead;
}

/** The occurrences are of one database and layout, oldest first. */
export async function mergeOccurrences(
  history: ReportHistory,
  heads: readonly (OccurrenceHead & { bytes: number })[],
): Promise<Merged> {
  const [newest] = await Array.fromAsync(history.read(heads.slice(-1)));
  if (!newest) throw changed();
  const definition = definitionOf(newest);
  const plan = planOf(definition);

  let parts: Counts[] = [];
  let waitingRows = 0;
  const merge = (): void => {
    parts = mergeCounts(plan, parts);
    waitingRows = 0;
    const bytes = parts[0]?.rows.reduce((sum, row) => sum + bytesOf(row), 0) ?? 0;
    if (bytes <= MERGED_MEBIBYTES_MAX * 1024 * 1024) return;
    const reason = `the rows of that range need more than ${MERGED_MEBIBYTES_MAX} MiB; narrow it`;
    throw new ConnectError(reason, Code.ResourceExhausted);
  };
  let unread = heads.length;
  const add = (occurrence: Occurrence): void => {
    unread--;
    parts.push(countsOf(plan, storedStateOf(occurrence)));
    waitingRows += occurrence.rows;
    if (waitingRows > Math.max(WAITING_ROWS_MIN, parts[0]?.rows.length ?? 0)) merge();
  };
  for await (const occurrence of history.read(heads.slice(0, -1))) add(occurrence);
  add(newest);
  merge();
  const [counts] = parts;
  if (!counts || unread > 0) throw changed();

  const since = heads[0]?.since ?? newest.since;
  const until = new Date(heads.reduce((latest, head) => Math.max(latest, head.until.getTime()), 0));
  const head = {
    ...newest,
    since,
    until,
    rows: counts.rows.length,
    commands: commandsOf(definition, counts),
  };
  return { definition, plan, counts, head };
}

function changed(): ConnectError {
  return new ConnectError("the history was compressed or purged meanwhile; try again", Code.Aborted);
}
