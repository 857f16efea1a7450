import { Code, ConnectError } from "@connectrpc/connect";
import type { LogEntry } from "@inverta/api/plog/v1/log_entry";
import type { LogId } from "@inverta/catalog";

/** Requires exactly the positions from `first` to `last`, in order. `source` names where they came from. */
export function checkContiguous(entries: LogEntry[], first: number, last: number, source: string): void {
  for (let at = 0; at < Math.max(entries.length, last - first + 1); at++) {
    if (first + at > last || Number(entries[at]?.position) !== first + at) throw gapIn(source, first + at);
  }
}

export function historyEnded({ database, history }: LogId): ConnectError {
  return new ConnectError(
    `database ${database} has been restored or deleted, which ended its history ${history}`,
    Code.FailedPrecondition,
  );
}

export function gapIn(source: string, position: number): ConnectError {
  return new ConnectError(`${source} is broken at position ${position}`, Code.DataLoss);
}
