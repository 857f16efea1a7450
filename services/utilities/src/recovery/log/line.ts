import { Code, ConnectError } from "@connectrpc/connect";
import type { Catalog, HistoryOrigin, Save } from "@inverta/catalog";
import { InputError, quoteInput } from "@inverta/encoding";
import { readLogPositions } from "@inverta/store";
import { historyIn, type LogStretch, namesThrough, type ObjectNames } from "@inverta/store/recovery";
import { HistoryLog, lostPositions } from "./history-log.ts";
import type { SegmentStore } from "./segment-stores.ts";

export interface Leg {
  log: HistoryLog;
  after: number;
  /** Infinite for the last. */
  until: number;
}

interface Fork extends HistoryOrigin {
  log: HistoryLog;
}

export interface LineRequest {
  save: Pick<Save, "database" | "history" | "position">;
  /** The history to end in, or the start of its ID. Empty: the only one that the log leads to. */
  history: string;
  /** Whether the target lies beyond a fork, as far as that can be told without reading. */
  isBeyond(fork: HistoryOrigin): boolean;
}

/** The way from a save through the log. Where the database was restored in place, it passes into the next history. */
export class Line {
  readonly legs: readonly Leg[];

  constructor(legs: readonly Leg[]) {
    this.legs = legs;
  }

  static async from(catalog: Catalog, stores: readonly SegmentStore[], request: LineRequest): Promise<Line> {
    const { database, history, position } = request.save;
    const log = new HistoryLog(catalog, { database, history }, stores);
    const forks = (await log.isLive()) ? [] : await forksOf(catalog, stores, log);
    const path = request.history ? chosenPath(forks, request) : await onlyPath(forks, log, position, request);
    const starts = [{ log, position }, ...path];
    return new Line(
      starts.map(({ log, position }, at) => ({
        log,
        after: position,
        until: starts[at + 1]?.position ?? Infinity,
      })),
    );
  }

  get last(): Leg {
    return this.legs.at(-1) as Leg;
  }

  /** Without the histories that begin at or after a position. */
  upTo(position: number): Line {
    const legs = this.legs.filter(({ after }, at) => at === 0 || after < position);
    return new Line(legs.map((leg, at) => (at === legs.length - 1 ? { ...leg, until: Infinity } : leg)));
  }

  passes({ history, position }: Save): boolean {
    return this.legs.some(
      ({ log, after, until }) => log.id.history === history && position > after && position <= until,
    );
  }

  /** How the objects of a history on this line are named in one that forks from the line's end. */
  names(history: string, next: string): ObjectNames {
    const histories = this.legs.map(({ log }) => log.id.history);
    return namesThrough([...histories.slice(histories.indexOf(history) + 1), next]);
  }

  async *stretches(after: number, until: number): AsyncGenerator<LogStretch & { history: string }> {
    let position = after;
    for (const leg of this.legs) {
      const end = Math.min(until, leg.until);
      while (position < end) {
        const stretch = await leg.log.stretchAfter(position);
        if (!stretch && leg === this.last) return;
        if (!stretch) throw lostPositions(leg.log.id, position + 1, leg.until);
        const entries = stretch.entries.filter((entry) => entry.position <= end);
        position += entries.length;
        yield { ...stretch, entries, history: leg.log.id.history };
      }
    }
  }
}

/** The histories of the same database number that a restore began, and that have entries of their own. */
async function forksOf(
  catalog: Catalog,
  stores: readonly SegmentStore[],
  { id }: HistoryLog,
): Promise<Fork[]> {
  const { database } = id;
  const origins = new Map<string, HistoryOrigin | undefined>();
  const logOf = (history: string): HistoryLog => new HistoryLog(catalog, { database, history }, stores);
  const live = await catalog.databases.find(database);
  if (live?.origin && ((await readLogPositions(catalog.sql, database))?.end ?? 0) > live.origin.position)
    origins.set(live.history, live.origin);
  for (const store of stores) {
    for (const history of new Set((await store.names()).map(historyIn)))
      if (history !== id.history && !origins.has(history))
        origins.set(history, await logOf(history).origin());
  }
  return [...origins].flatMap(([history, origin]) =>
    origin?.database === database ? { ...origin, log: logOf(history) } : [],
  );
}

async function onlyPath(
  forks: Fork[],
  log: HistoryLog,
  position: number,
  request: LineRequest,
): Promise<Fork[]> {
  const { database, history } = log.id;
  const next = forks.filter(
    (fork) => fork.history === history && fork.position >= position && request.isBeyond(fork),
  );
  const [fork] = next;
  if (!fork) return [];
  const goesOn = async (): Promise<boolean> =>
    Boolean(await log.stretchAfter(fork.position).catch(() => true));
  if (next.length === 1 && fork.whole && !(await goesOn()))
    return [
      fork,
      ...(await onlyPath(
        forks.filter((other) => other !== fork),
        fork.log,
        fork.position,
        request,
      )),
    ];
  const choices = next.map(
    ({ log, position, timeMs, whole }) =>
      `history ${log.id.history} went on from position ${position} at ${new Date(timeMs).toISOString()}` +
      (whole ? "" : ", without some files"),
  );
  throw new ConnectError(
    `restores of database ${database} have forked the log after this save: ${choices.join("; ")}. ` +
      `Choose with --history, where ${history} is the log as it was before`,
    Code.FailedPrecondition,
  );
}

function chosenPath(forks: Fork[], { save, history }: LineRequest): Fork[] {
  if (save.history.startsWith(history)) return [];
  const path: Fork[] = [];
  let fork = forks.find(({ log }) => log.id.history.startsWith(history));
  while (fork?.whole && !path.includes(fork) && fork.position <= (path[0]?.position ?? Infinity)) {
    path.unshift(fork);
    const parent = fork.history;
    if (parent === save.history && fork.position >= save.position) return path;
    fork = forks.find(({ log }) => log.id.history === parent);
  }
  throw new InputError(
    `the log does not lead from this save to a history ${quoteInput(history)}; use a save of that history`,
  );
}
