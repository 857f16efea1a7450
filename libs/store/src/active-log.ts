import { Code, ConnectError } from "@connectrpc/connect";
import type { LogEntry } from "@inverta/api/plog/v1/log_entry";
import { logBlockCodec, newLogBlock } from "@inverta/api/wire/plog/v1/log_entry";
import { channelOf, type LogId } from "@inverta/catalog";
import type { PendingQuery, Row } from "postgres";
import { type Fence, FencedError } from "./fence.ts";
import type { Queries } from "./generations.ts";

/** One append. Blocks written one after another read as one block. */
export interface LogBlockRow {
  firstPosition: number;
  lastPosition: number;
  block: Uint8Array;
}

export function encodeLogBlock(entries: LogEntry[]): LogBlockRow {
  return {
    firstPosition: Number(entries[0]?.position),
    lastPosition: Number(entries.at(-1)?.position),
    block: logBlockCodec.encode({ ...newLogBlock(), entries }),
  };
}

export function decodeLogBlock(block: Uint8Array): LogEntry[] {
  try {
    return logBlockCodec.decode(block).entries;
  } catch (cause) {
    const message = "a block of the log is damaged: its entries cannot be read";
    throw new ConnectError(message, Code.DataLoss, undefined, undefined, cause);
  }
}

/** One statement, and so one round trip and one fsync, checks the epoch, appends and may wake the log's readers. */
export async function appendLogBlock(
  sql: Queries,
  fence: Fence,
  row: LogBlockRow,
  notifies = true,
): Promise<void> {
  const appended = await sql`
    insert into inverta.active_log (database, first_position, last_position, block)
    select database, ${row.firstPosition}::bigint, ${row.lastPosition}::bigint, ${row.block}::bytea
    from inverta.epochs where database = ${fence.database} and epoch = ${fence.epoch} for share
    returning case when ${notifies} then pg_notify(${channelOf("log")}, database::text) end`;
  if (appended.count === 0) throw new FencedError(fence);
}

/** A database's log, or that only while it has a certain history: a restore puts another in its place. */
type Log = number | LogId;

function idOf(log: Log): { database: number; history: string | null } {
  return typeof log === "number" ? { database: log, history: null } : log;
}

function isCurrent(sql: Queries, log: Log): PendingQuery<Row[]> {
  const { database, history } = idOf(log);
  return history === null
    ? sql`true`
    : sql`exists (select from inverta.databases where number = ${database} and history = ${history})`;
}

export interface LogPositions {
  /** The last entry appended. */
  end: number;
  /** The last entry that the tables hold. */
  flushed: number;
  /** The active log holds every entry after this one. */
  trimmed: number;
}

/** Undefined if there is no such log. */
export async function readLogPositions(sql: Queries, log: Log): Promise<LogPositions | undefined> {
  const { database } = idOf(log);
  const [row] = await sql<{ flushed: string; first: string | null; last: string | null }[]>`
    select position as flushed,
      (select first_position from inverta.active_log where database = ${database}
        order by last_position limit 1) as first,
      (select max(last_position) from inverta.active_log where database = ${database}) as last
    from inverta.flush_positions where database = ${database} and ${isCurrent(sql, log)}`;
  if (!row) return undefined;
  const flushed = Number(row.flushed);
  // Only flushed entries are trimmed, so an empty log ends at the flush position.
  const end = row.last === null ? flushed : Number(row.last);
  return { end, flushed, trimmed: row.first === null ? end : Number(row.first) - 1 };
}

/**
 * The blocks that hold entries after a position, up to about `bytesMax` and at least one. The first may start
 * at or before that position, or, if the log has been trimmed, later than wanted: callers check.
 */
export async function readLogBlocks(
  sql: Queries,
  log: Log,
  afterPosition: number,
  bytesMax: number,
): Promise<LogBlockRow[]> {
  const rows = await sql`
    select first_position, last_position, block from (
      select *, sum(octet_length(block)) over (order by last_position) - octet_length(block) as bytes_before
      from (
        select * from inverta.active_log where database = ${idOf(log).database} and last_position > ${afterPosition}
          and ${isCurrent(sql, log)}
        order by last_position limit 1000) as next
    ) as sized where bytes_before < ${bytesMax} order by last_position`.values();
  return rows.map(([first, last, block]) => ({
    firstPosition: Number(first),
    lastPosition: Number(last),
    block,
  }));
}

/** The size of the blocks that hold entries after a position. */
export async function logBytesAfter(sql: Queries, database: number, position: number): Promise<number> {
  const [row] = await sql<{ bytes: string | null }[]>`
    select sum(octet_length(block)) as bytes from inverta.active_log
    where database = ${database} and last_position > ${position}`;
  return Number(row?.bytes ?? 0);
}

/** Removes the blocks that are both archived and flushed. */
export async function trimLog(sql: Queries, log: Log, archivedPosition: number): Promise<void> {
  const { database } = idOf(log);
  await sql`
    delete from inverta.active_log where database = ${database} and ${isCurrent(sql, log)} and last_position <= least(
      ${archivedPosition}::bigint, (select position from inverta.flush_positions where database = ${database}))`;
}
