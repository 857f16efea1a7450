import { create } from "@bufbuild/protobuf";
import { timestampDate, timestampFromDate } from "@bufbuild/protobuf/wkt";
import { type Segment as SegmentMessage, SegmentSchema } from "@inverta/api/plog/v1/plog";
import type { LogId, Segment } from "@inverta/catalog";

export function segmentToMessage(segment: Segment): SegmentMessage {
  return create(SegmentSchema, {
    name: segment.name,
    firstPosition: BigInt(segment.firstPosition),
    lastPosition: BigInt(segment.lastPosition),
    firstTime: timestampFromDate(segment.firstTime),
    lastTime: timestampFromDate(segment.lastTime),
    storedBytes: BigInt(segment.storedBytes),
    chunkBytes: BigInt(segment.chunkBytes),
    checksum: segment.checksum,
  });
}

export function segmentFromMessage({ database, history }: LogId, message: SegmentMessage): Segment {
  const { name, firstTime, lastTime, checksum } = message;
  if (!firstTime || !lastTime) throw new Error(`segment ${name} has no times`);
  return {
    database,
    history,
    name,
    firstPosition: Number(message.firstPosition),
    lastPosition: Number(message.lastPosition),
    firstTime: timestampDate(firstTime),
    lastTime: timestampDate(lastTime),
    storedBytes: Number(message.storedBytes),
    chunkBytes: Number(message.chunkBytes),
    checksum,
  };
}
