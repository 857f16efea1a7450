// A file as it was, or will be, at another position than its snapshot's.
import { Code, ConnectError } from "@connectrpc/connect";
import type { Target } from "@inverta/catalog";
import type { Snapshot, StoredRecord } from "@inverta/store";
import { NetChanges } from "../net-changes.ts";
import type { Source } from "../source.ts";

const BYTES_MAX = 64 * 1024 * 1024;

export type RecordsAt = (file: number) => AsyncGenerator<StoredRecord>;

/** Lays the log between the two positions over the snapshot. Undefined if a file changed as a whole in between. */
export async function recordsAt(
  { plog }: Source,
  { database, files }: Target,
  snapshot: Snapshot,
  position: number,
  signal: AbortSignal,
): Promise<RecordsAt | undefined> {
  const changes = new NetChanges(files);
  if (position !== snapshot.position) {
    const afterPosition = BigInt(Math.min(position, snapshot.position));
    const untilPosition = BigInt(Math.max(position, snapshot.position));
    const request = { database, files, history: snapshot.history, afterPosition, untilPosition };
    for await (const { entries } of plog.readLog(request, { signal })) {
      for (const entry of entries) if (changes.add(entry)) return undefined;
      if (changes.bytes > BYTES_MAX)
        throw new ConnectError(
          "the target is too far behind to compare; let it catch up",
          Code.FailedPrecondition,
        );
    }
  }
  const side = position < snapshot.position ? "before" : "after";
  return async function* (file) {
    const changed = changes.of(file);
    const laidOver = [...changed]
      .map(([isn, change]) => ({ isn, image: change[side] }))
      .filter(({ image }) => image !== "")
      .sort((left, right) => right.isn - left.isn);
    for await (const page of snapshot.files.get(file)?.records() ?? []) {
      for (const record of page) {
        while ((laidOver.at(-1)?.isn ?? Infinity) < record.isn) yield* laidOver.splice(-1);
        if (!changed.has(record.isn)) yield record;
      }
    }
    yield* laidOver.reverse();
  };
}
