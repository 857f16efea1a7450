// How a member of a subscription to a partitioned file shows what happens in its own database.
import type { Partition, Subscription } from "@inverta/catalog";
import type { ChangeEventJson, NoticeJson, StreamMessage } from "@inverta/events";
import { IsnFormat } from "@inverta/store/partitioning";

type Viewer = Pick<Subscription, "database" | "partitioned">;

/** Throws for an ISN that the partitioned file has no room for, which stalls the member. */
export function shownIsn({ database, partitioned }: Viewer, file: number, own: number): number {
  if (!partitioned) return own;
  const { partitioning } = partitioned;
  return new IsnFormat(partitioning).isnOf(partitionAt(partitioning.partitions, database, file), own);
}

export function shownMessage(viewer: Viewer, message: StreamMessage): StreamMessage {
  const { database: realDb, partitioned } = viewer;
  if (!partitioned) return message;
  const { database: db, file, partitioning } = partitioned;
  const idOf = (own: number): number => partitionAt(partitioning.partitions, realDb, own).id;
  if ("notice" in message) {
    const shown: NoticeJson = { ...message, db, realDb, ...(message.files && { files: [file] }) };
    if (message.file === undefined) return shown;
    const { ownMax } = new IsnFormat(partitioning);
    for (const key of ["fromIsn", "toIsn"] as const)
      if (message[key] !== undefined)
        shown[key] = shownIsn(viewer, message.file, Math.min(message[key], ownMax));
    return { ...shown, file, partition: idOf(message.file) };
  }
  if (message.op === "t") return shownMessage(viewer, emptiedNotice(message));
  const { source, before, after } = message;
  const isn = shownIsn(viewer, source.file, source.isn);
  return {
    ...message,
    before: before && { ...before, ISN: isn },
    after: after && { ...after, ISN: isn },
    source: { ...source, db, file, isn, realDb, partition: idOf(source.file) },
  };
}

/** A `t` would tell consumers to delete the other partitions' records too. */
function emptiedNotice({ source, cause }: ChangeEventJson): NoticeJson {
  const { db, history, position, commitTime: time, file } = source;
  const range = { fromIsn: 1, toIsn: Number.POSITIVE_INFINITY };
  return { notice: "partition-emptied", db, history, position, time, file, ...range, cause };
}

function partitionAt(partitions: readonly Partition[], database: number, file: number): Partition {
  const found = partitions.find((each) => each.database === database && each.file === file);
  if (!found)
    throw new Error(`file ${file} of database ${database} is no partition of the subscription's file`);
  return found;
}
