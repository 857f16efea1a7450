// The hold queue as `inverta holds` prints it.
import type { HeldRecord, ListHoldsResponse, SessionSummary } from "@inverta/api/nucleus/v1/operator";
import { type Cell, formatTable } from "./output.ts";
import { printable } from "./terminal.ts";

const headings = [
  ...["", "SESSION", "ETID", "JOB", "USER", "APPLICATION", "PROGRAM", "PROCESS"],
  ...["COMMAND", "OPEN", "STATE", "TRACE"],
];

export function holdsAsJson(db: number, holds: ListHoldsResponse): object {
  const { records, matchingRecords, heldRecords, waitingCalls } = holds;
  return { db, heldRecords, waitingCalls, matchingRecords, records: records.map(recordAsJson) };
}

export function describeHolds(holds: ListHoldsResponse): string {
  const { records, matchingRecords, heldRecords, waitingCalls } = holds;
  const waiting = waitingCalls === 0 ? "nobody waits" : counted(waitingCalls, "call waits", "calls wait");
  let summary = `${counted(heldRecords, "record is", "records are")} held, and ${waiting}.`;
  if (matchingRecords > records.length)
    summary += ` ${records.length} of ${matchingRecords} records are shown; use --file or --limit for others.`;
  else if (records.length === 0 && heldRecords > 0) summary += " --all lists the holds.";
  return [...records.map(describeRecord), summary].join("\n\n");
}

function recordAsJson(record: HeldRecord): object {
  const { file, fileName, isn, holderCount, waiterCount } = record;
  return {
    file,
    fileName,
    isn,
    mode: modeOf(record),
    holderCount,
    waiterCount,
    holders: record.holders.map(sessionAsJson),
    waiters: record.waiters.map(sessionAsJson),
    rootBlockers: record.rootBlockers.map(sessionAsJson),
  };
}

function sessionAsJson(summary: SessionSummary): object {
  const { session, userId, job, user, application, program, host, processId, command, running, wait } =
    summary;
  return {
    session,
    etid: userId,
    job,
    user,
    application,
    program,
    host,
    processId,
    command,
    running,
    transactionSeconds: Number(summary.transactionMicros) / 1e6,
    idleSeconds: Number(summary.idleMicros) / 1e6,
    traceId: summary.traceId || null,
    wait: wait
      ? { file: wait.file, isn: wait.isn, mode: modeOf(wait), seconds: Number(wait.micros) / 1e6 }
      : null,
  };
}

function describeRecord(record: HeldRecord): string {
  const { file, fileName, isn, holders, waiters, rootBlockers } = record;
  const distant = rootBlockers.filter((root) => !holders.some(({ session }) => session === root.session));
  const rows = [
    ...holders.map((holder) => rowOf("holder", holder, record)),
    ...waiters.map((waiter) => rowOf("waiter", waiter, record)),
    ...distant.map((root) => rowOf("root blocker", root, record)),
  ];
  const used = (_: Cell, column: number): boolean => rows.some((row) => row[column] !== "");
  const lines = [
    `File ${file} (${printable(fileName)}), ISN ${isn}, ${modeOf(record)}`,
    formatTable(
      headings.filter(used),
      rows.map((row) => row.filter(used)),
    ).replace(/^/gm, "  "),
  ];
  if (record.holderCount > holders.length)
    lines.push(`  Holders not shown: ${record.holderCount - holders.length}`);
  if (record.waiterCount > waiters.length)
    lines.push(`  Waiters not shown: ${record.waiterCount - waiters.length}`);
  return lines.join("\n");
}

function rowOf(role: string, summary: SessionSummary, record: HeldRecord): Cell[] {
  const { session, userId, job, user, application, program, host, processId, command, traceId } = summary;
  const process = [processId || "", host].filter(Boolean).join("@");
  // Any client chooses its names, and one that reordered a line could pin the blame on another.
  const names = [userId, job, user, application, program, process].map(printable);
  return [
    role,
    session,
    ...names,
    command,
    timeOf(summary.transactionMicros),
    stateOf(summary, record),
    traceId,
  ];
}

function stateOf({ wait, running, idleMicros }: SessionSummary, { file, isn }: HeldRecord): string {
  if (!wait) return running ? "running" : `idle ${timeOf(idleMicros)}`;
  const elsewhere = wait.file !== file || wait.isn !== isn ? ` for file ${wait.file}, ISN ${wait.isn}` : "";
  return `waiting ${timeOf(wait.micros)}${elsewhere}${wait.exclusive ? "" : ", to share"}`;
}

function modeOf({ exclusive }: { exclusive: boolean }): string {
  return exclusive ? "exclusive" : "shared";
}

function timeOf(micros: bigint): string {
  const seconds = Number(micros) / 1e6;
  return seconds < 60 ? `${seconds.toFixed(1)}s` : `${Math.floor(seconds / 60)}m${Math.floor(seconds % 60)}s`;
}

function counted(count: number, one: string, many: string): string {
  return `${count} ${count === 1 ? one : many}`;
}
