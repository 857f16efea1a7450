import { ExtractRecordKind } from "@inverta/api/cdc/v1/extract_file";
import type { ByteString } from "@inverta/encoding";
import type { SortOrder } from "@inverta/sort";

/** A record change or a file event, as it is sorted. */
export interface LoggedChange {
  readonly kind: ExtractRecordKind;
  readonly file: number;
  /** Rises before and after each event of the file, so that no change moves past one or merges across it. */
  readonly period: number;
  readonly isn: number;
  readonly sequence: number;
  readonly image: ByteString;
  readonly userId: string;
  readonly timeMicros: number;
  readonly position: number;
}

/** What a change costs on the heap beside its image. */
const overheadBytes = 200;

function compareRecords(left: LoggedChange, right: LoggedChange): number {
  return left.file - right.file || left.period - right.period || left.isn - right.isn;
}

export const extractOrder: SortOrder<LoggedChange> = {
  compare: (left, right) => compareRecords(left, right) || left.sequence - right.sequence,
  bytesOf: ({ image }) => image.length + overheadBytes,
};

/** The last change of each ISN. Unless it deletes, its kind tells whether the ISN was in use before the first. */
export async function* netChanges(
  sorted: AsyncIterable<readonly LoggedChange[]>,
): AsyncGenerator<LoggedChange[]> {
  const { ADDED, UPDATED, DELETED } = ExtractRecordKind;
  let net: LoggedChange | undefined;
  let existedBefore = false;
  for await (const batch of sorted) {
    const complete: LoggedChange[] = [];
    for (const change of batch) {
      if (net && compareRecords(net, change) === 0) {
        net = change.kind === DELETED ? change : { ...change, kind: existedBefore ? UPDATED : ADDED };
      } else {
        if (net) complete.push(net);
        net = change;
        existedBefore = change.kind !== ADDED;
      }
    }
    yield complete;
  }
  if (net) yield [net];
}
