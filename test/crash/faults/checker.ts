// Judges what is left after a run by what the users were told. It shares no code with the product.
import { isDeepStrictEqual } from "node:util";
import { type Attempt, accountCount, accounts, type Booking, bookings, openingBalance } from "./bank.ts";

export type Row = { ISN: number } & Record<string, unknown>;
/** By file, in ISN order. */
export type Tables = Record<number, Row[]>;

export interface Change {
  position: number;
  file: number;
  isn: number;
  before: Row | null;
  after: Row | null;
}

/** The files of one run. */
export interface Delta {
  until: number;
  rows: { flag: string; file: number; isn: number; record: object }[];
}

export interface Evidence {
  attempts: Attempt[];
  tables: Tables;
  /** Of `verify` and `log verify`. */
  findings: string[];
  archive: Change[];
  stream: Change[];
  target: Tables;
  deltas: Delta[];
}

export class BrokenPromise extends Error {}

function check(holds: unknown, promise: string, where: unknown): asserts holds {
  if (!holds) throw new BrokenPromise(`${promise}: broken at ${JSON.stringify(where)}`);
}

function checkSame(found: unknown[], wanted: unknown[], promise: string): void {
  for (let at = 0; at < Math.max(found.length, wanted.length); at++)
    check(isDeepStrictEqual(found[at], wanted[at]), promise, { at, found: found[at], wanted: wanted[at] });
}

/** The users' word against the database. */
export function checkTransfers({ attempts, tables }: Pick<Evidence, "attempts" | "tables">): void {
  const booked = (tables[bookings] ?? []).map(({ ISN: _, ...booking }) => booking as Booking);
  const byId = new Map(booked.map((booking) => [booking.ID, booking]));
  check(byId.size === booked.length, "each transfer once", booked.length - byId.size);
  check(new Set(booked.map(({ KY }) => KY)).size === booked.length, "unique keys", booked.length);
  for (const { booking, outcome } of attempts) {
    const found = byId.get(booking.ID);
    byId.delete(booking.ID);
    if (outcome === "backed out") check(!found, "nothing of a backout", booking);
    else if (found || outcome === "committed")
      check(isDeepStrictEqual(found, booking), "every acknowledged commit", booking);
  }
  check(byId.size === 0, "nothing that nobody tried", [...byId.keys()]);

  const balances = Array.from({ length: accountCount }, (_, index) => ({
    ISN: index + 1,
    BA: openingBalance,
  }));
  for (const { FR, TO, AM } of booked) {
    (balances[FR - 1] as { BA: number }).BA -= AM;
    (balances[TO - 1] as { BA: number }).BA += AM;
  }
  const sum = (tables[accounts] ?? []).reduce((total, { BA }) => total + Number(BA), 0);
  check(sum === accountCount * openingBalance, "the sum of the balances", sum);
  checkSame(tables[accounts] ?? [], balances, "whole transfers");
}

/** The archive must lead to the tables, transfer by transfer. All other readers must then agree with it. */
export function checkAll(evidence: Evidence): void {
  const { tables, findings, archive, stream, target } = evidence;
  checkTransfers(evidence);
  check(findings.length === 0, "sound inverted lists and segments", findings);
  const state = new Map<string, Row | null>();
  for (const change of archive) {
    check(
      isDeepStrictEqual(change.before, state.get(keyOf(change)) ?? null),
      "the archive's before images",
      change,
    );
    state.set(keyOf(change), change.after);
  }
  const records = Object.entries(tables).flatMap(([file, rows]) =>
    rows.map((row) => [`${file}:${row.ISN}`, row] as const),
  );
  check(isDeepStrictEqual(state, new Map(records)), "the archive leads to the tables", [
    state.size,
    records.length,
  ]);
  for (const changes of [...Map.groupBy(archive, ({ position }) => position).values()].slice(1)) {
    const { FR, TO, AM } = (changes[2]?.after ?? {}) as Partial<Booking>;
    const moves = changes.map(({ file, isn, before, after }) =>
      file === accounts ? [isn, Number(after?.BA) - Number(before?.BA)] : [],
    );
    check(
      isDeepStrictEqual(moves, [[FR, -Number(AM)], [TO, AM], []]),
      "one transfer in each log entry",
      changes,
    );
  }
  checkSame(stream, archive, "the stream equals the archive");
  for (const file of [accounts, bookings])
    checkSame(target[file] ?? [], tables[file] ?? [], "the SQL target equals the tables");
  checkDeltas(evidence);
}

function checkDeltas({ archive, deltas }: Evidence): void {
  let after = 0;
  for (const { until, rows } of deltas) {
    check(until >= after, "Delta runs follow each other", { after, until });
    const stretch = archive.filter(({ position }) => position > after && position <= until);
    const wanted = [...Map.groupBy(stretch, keyOf).values()]
      .map((changes) => ({ ...(changes.at(-1) as Change), before: changes[0]?.before }))
      .sort((a, b) => a.file - b.file || a.isn - b.isn);
    // A record that ends as it began may be left out.
    const isListed = new Set(rows.map(keyOf));
    checkSame(
      rows.map(({ file, isn, record }) => [file, { ...record, ISN: isn }]),
      wanted
        .filter((change) => isListed.has(keyOf(change)) || !isDeepStrictEqual(change.before, change.after))
        .map(({ file, after }) => [file, after]),
      "each Delta is its stretch of the archive",
    );
    after = until;
  }
  check(after >= (archive.at(-1)?.position ?? 0), "the Deltas reach the end", after);
}

function keyOf({ file, isn }: { file: number; isn: number }): string {
  return `${file}:${isn}`;
}
