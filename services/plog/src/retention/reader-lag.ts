import type { MessageInitShape } from "@bufbuild/protobuf";
import type { LogReaderSchema } from "@inverta/api/plog/v1/retention";
import type { Catalog, RetentionPolicy } from "@inverta/catalog";
import { logBytesAfter } from "@inverta/store";
import type { LogSource } from "../read/log-source.ts";
import { dateOf } from "../time.ts";
import { expiryOf } from "./expiry.ts";

/** Each reader with its lag. Reads no segment, so it answers whatever state the archive is in. */
export async function describeReaders(
  catalog: Catalog,
  source: LogSource,
  policy: RetentionPolicy,
): Promise<MessageInitShape<typeof LogReaderSchema>[]> {
  const { id } = source;
  const { throughPosition } = await expiryOf(catalog, id, policy);
  const readers = await catalog.readers.list(id.database);
  const archived = await source.archivedPosition();
  const end = await source.endPosition();
  const described = [];
  for (const { kind, name, position, givenUp } of readers) {
    const { bytes } = await catalog.segments.size(id, position);
    const activeBytes = await logBytesAfter(catalog.sql, id.database, Math.max(position, archived));
    const since = position < end ? await timeAfter(catalog, source, position) : undefined;
    described.push({
      kind,
      name,
      position: BigInt(position),
      lagEntries: BigInt(Math.max(0, end - position)),
      lagBytes: BigInt(bytes + activeBytes),
      lagSeconds: BigInt(since ? Math.max(0, Math.floor((Date.now() - since.getTime()) / 1000)) : 0),
      holdsBack: givenUp === null && position < throughPosition,
      givenUp: givenUp ?? "",
    });
  }
  return described;
}

async function timeAfter(catalog: Catalog, source: LogSource, position: number): Promise<Date | undefined> {
  const [segment] = await catalog.segments.after(source.id, position, 1);
  if (segment) return segment.firstTime;
  if (position < (await source.droppedPosition())) return undefined;
  const [entry] = await source.entriesAfter(position);
  return entry && dateOf(entry.timeMicros);
}
