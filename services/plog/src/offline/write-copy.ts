import type { CopySegmentsResponse } from "@inverta/api/plog/v1/plog";
import type { Segment } from "@inverta/catalog";
import { firstPositionIn } from "@inverta/store/recovery";
import { segmentFromMessage } from "../archive/segment-message.ts";
import { verifySegment } from "../inspect/verify-segment.ts";
import { FolderStorage } from "../storage/folder-storage.ts";
import { readManifest, writeManifest } from "./manifest.ts";

/**
 * Stores what CopySegments sends in a folder, reads it back, and only then lists it in the manifest. A copy that
 * the folder already has is extended. Returns the segments sent.
 */
export async function writeCopy(
  folder: string,
  database: number,
  pieces: AsyncIterable<CopySegmentsResponse>,
): Promise<Segment[]> {
  const storage = new FolderStorage(folder);
  const earlier = await readManifest(storage);
  const copied: Segment[] = [];
  let file: Uint8Array[] = [];
  for await (const { history, name, data, endsFile, segment: message } of pieces) {
    if (earlier && earlier.id.history !== history) {
      throw new Error(
        `${storage.location} holds a copy of another log, from database ${earlier.id.database}`,
      );
    }
    const first = firstPositionIn(name);
    if (first === undefined) throw new Error(`the server sent ${name}, which is no part of an archive`);
    const earlierEnd = earlier?.segments.at(-1)?.lastPosition;
    if (copied.length === 0 && earlierEnd !== undefined && first > earlierEnd + 1) {
      throw gap(storage, earlierEnd, first);
    }
    file.push(data);
    if (!endsFile) continue;
    await storage.create(name, Buffer.concat(file));
    file = [];
    if (!message) continue;
    const segment = segmentFromMessage({ database, history }, message);
    const [finding] = (await verifySegment(storage, segment, first - 1)).findings;
    if (finding)
      throw new Error(`in the copy, ${finding}. Remove that file from ${storage.location}, and copy again`);
    copied.push(segment);
  }
  const last = copied.at(-1);
  if (!last) return copied;
  const earlierStart = earlier?.segments[0]?.firstPosition ?? 0;
  if (earlierStart > last.lastPosition + 1) throw gap(storage, last.lastPosition, earlierStart);
  const byName = new Map([...(earlier?.segments ?? []), ...copied].map((segment) => [segment.name, segment]));
  const segments = [...byName.values()].sort((left, right) => left.firstPosition - right.firstPosition);
  await writeManifest(storage, { id: { database, history: last.history }, segments });
  return copied;
}

function gap({ location }: FolderStorage, before: number, after: number): Error {
  return new Error(
    `the copy in ${location} would lack positions ${before + 1} to ${after - 1}; copy those too, or use another folder`,
  );
}
