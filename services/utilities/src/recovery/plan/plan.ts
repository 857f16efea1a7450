import { Code, ConnectError } from "@connectrpc/connect";
import type { Catalog, Save } from "@inverta/catalog";
import { InputError } from "@inverta/encoding";
import { chainOf, FileScope } from "@inverta/store/recovery";
import { HistoryLog } from "../log/history-log.ts";
import { Line } from "../log/line.ts";
import type { SegmentStore } from "../log/segment-stores.ts";
import { type Reach, reachOf } from "./kept-copies.ts";
import { precedes, survey, type Target } from "./survey.ts";

export interface PlanRequest<Link extends Save> {
  save: Link;
  /** The saves that may be used, the preferred first. */
  available: readonly Link[];
  /** Why a save cannot be had after all. */
  problemWith(save: Link): Promise<string | undefined>;
  choice: { files: readonly number[]; exclude: readonly number[] };
  /** Undefined to restore without the log. */
  log: { stores: readonly SegmentStore[]; target: Target; history: string } | undefined;
  onEntries(count: number): Promise<void>;
}

/** The way from a save to a target. */
export interface Plan<Link extends Save> extends Reach<Link> {
  /** The save, then those that it builds on. */
  chain: Link[];
  line: Line;
  notes: string[];
}

/** With these, another save may do. */
const unfitCodes = [Code.OutOfRange, Code.FailedPrecondition];

export async function planFrom<Link extends Save>(
  catalog: Catalog,
  request: PlanRequest<Link>,
): Promise<Plan<Link>> {
  const { save, log } = request;
  const line = log ? await lineOf(catalog, save, log) : stillLine(catalog, save);
  const found = log
    ? await survey(line, save, log.target, new FileScope(request.choice), request.onEntries)
    : { position: save.position, gap: undefined, loads: [], renumberings: [] };
  const notes: string[] = [];
  for (let { available } = request; ; ) {
    const chain = chainOf(save, available);
    if (!chain) {
      const problem = `${save.location} holds only what changed after position ${save.basePosition}; name the saves before it too`;
      throw new ConnectError([problem, ...notes].join(". "), Code.FailedPrecondition);
    }
    const reach = reachOf(
      found,
      available.filter((other) => line.passes(other)),
      available,
    );
    const missing = new Set<Link>();
    for (const used of new Set([...chain, ...[...reach.copies.values()].flat()])) {
      const problem = await request.problemWith(used);
      if (problem === undefined) continue;
      if (used === save) throw new ConnectError(problem, Code.FailedPrecondition);
      notes.push(`The catalogue's save ${used.id} cannot be used: ${problem}.`);
      missing.add(used);
    }
    if (missing.size === 0) return { ...reach, chain, line: line.upTo(reach.position), notes };
    available = available.filter((other) => !missing.has(other));
  }
}

/** From the catalogue's latest save that the target does not precede. */
export async function planRecovery(
  catalog: Catalog,
  database: number,
  request: Pick<PlanRequest<Save>, "problemWith" | "onEntries"> & {
    log: NonNullable<PlanRequest<Save>["log"]>;
  },
): Promise<Plan<Save>> {
  const available = await catalog.saves.list(database);
  const { log } = request;
  // Where the log has forked, the way to the database's present history is the one to plan for.
  const present = log.history ? [] : [(await catalog.databases.find(database))?.history ?? []].flat();
  let failure: unknown;
  for (const save of available.filter((each) => !each.partial && precedes(each, log.target))) {
    for (const history of [log.history, ...present]) {
      try {
        const choice = { files: [], exclude: [] };
        return await planFrom(catalog, { ...request, save, available, choice, log: { ...log, history } });
      } catch (error) {
        if (
          !(error instanceof InputError || (error instanceof ConnectError && unfitCodes.includes(error.code)))
        )
          throw error;
        failure ??= error;
      }
    }
  }
  const when = Object.keys(request.log.target).length > 0 ? " from before the target" : "";
  throw (
    failure ??
    new ConnectError(`the catalogue has no save of the whole of database ${database}${when}`, Code.NotFound)
  );
}

function stillLine(catalog: Catalog, { database, history, position }: Save): Line {
  return new Line([
    { log: new HistoryLog(catalog, { database, history }, []), after: position, until: Infinity },
  ]);
}

async function lineOf(
  catalog: Catalog,
  save: Save,
  { stores, target, history }: NonNullable<PlanRequest<Save>["log"]>,
): Promise<Line> {
  const line = await Line.from(catalog, stores, {
    save,
    history,
    isBeyond: ({ position, timeMs }) =>
      (target.position ?? Infinity) > position && (target.timeMicros ?? Infinity) > BigInt(timeMs) * 1000n,
  });
  const { log } = line.last;
  if ((await log.isLive()) || (await log.segments(0, Infinity)).length > 0) return line;
  // Silence here would pass the save off as the latest state.
  throw new ConnectError(
    `the archive has nothing of history ${save.history} of database ${save.database}, which the save belongs to. ` +
      "Name a folder with its segments with --segments, or restore without --regenerate",
    Code.FailedPrecondition,
  );
}
