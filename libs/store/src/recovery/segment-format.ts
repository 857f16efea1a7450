import { createHash } from "node:crypto";
import { promisify } from "node:util";
import { zstdCompress, zstdDecompress } from "node:zlib";
import { create, fromBinary, toBinary } from "@bufbuild/protobuf";
import { Code, ConnectError } from "@connectrpc/connect";
import {
  HistoryOriginSchema,
  type HistoryOrigin as OriginMessage,
  type SegmentHeader,
  SegmentHeaderSchema,
} from "@inverta/api/plog/v1/segment";
import type { HistoryOrigin, LogId } from "@inverta/catalog";

// A segment is: magic, format version, header length, SegmentHeader, one LogBlock in zstd, and the SHA-256
// of all that. Later formats keep the magic, the version and the checksum where they are, so that a newer
// segment can be told from a damaged one.
const MAGIC = Buffer.from("INVPLOG\n", "latin1");
const FORMAT_VERSION = 1;
const VERSION_OFFSET = 8;
const HEADER_LENGTH_OFFSET = 12;
const HEADER_OFFSET = 16;
const CHECKSUM_BYTES = 32;
/** Several times the largest that is sealed. A few bytes of zstd can unpack to gigabytes. */
const BLOCK_BYTES_MAX = 512 * 1024 * 1024;

export interface SegmentContent {
  header: SegmentHeader;
  /** An encoded LogBlock. */
  block: Buffer;
}

export function folderOf({ database, history }: LogId): string {
  return `db-${database}/${history}/`;
}

/** It depends on the first position alone, so a second attempt to seal meets what the first one left. */
export function segmentName(log: LogId, firstPosition: number): string {
  return `${folderOf(log)}${String(firstPosition).padStart(16, "0")}.plog`;
}

/** The first position of the segment that a file is, or belongs to. Undefined for any other name. */
export function firstPositionIn(name: string): number | undefined {
  const digits = /^db-\d+\/[\da-f-]+\/(\d{16})\.plog(\.[\da-f]{64})?(\.partial)?$/.exec(name)?.[1];
  return digits === undefined ? undefined : Number(digits);
}

/** The history of a file whose name `firstPositionIn` accepts. */
export function historyIn(name: string): string {
  return name.split("/")[1] ?? "";
}

export function originToMessage({ position, timeMs, ...origin }: HistoryOrigin): OriginMessage {
  return create(HistoryOriginSchema, {
    ...origin,
    position: BigInt(position),
    timeMicros: BigInt(timeMs) * 1000n,
  });
}

export function originFromMessage({
  database,
  history,
  position,
  timeMicros,
  whole,
}: OriginMessage): HistoryOrigin {
  return { database, history, position: Number(position), timeMs: Number(timeMicros / 1000n), whole };
}

export async function encodeSegment({ header, block }: SegmentContent): Promise<Buffer> {
  const headerBytes = toBinary(SegmentHeaderSchema, header);
  const prefix = Buffer.alloc(HEADER_OFFSET);
  MAGIC.copy(prefix);
  prefix.writeUInt32BE(FORMAT_VERSION, VERSION_OFFSET);
  prefix.writeUInt32BE(headerBytes.length, HEADER_LENGTH_OFFSET);
  const covered = Buffer.concat([prefix, headerBytes, await promisify(zstdCompress)(block)]);
  return Buffer.concat([covered, sha256(covered)]);
}

/** Also for chunk files. `label` names the file in messages. */
export async function decodeSegment(label: string, bytes: Buffer): Promise<SegmentContent> {
  if (bytes.length < HEADER_OFFSET + CHECKSUM_BYTES || !MAGIC.equals(bytes.subarray(0, MAGIC.length))) {
    throw damaged(label, "it does not start as a segment does");
  }
  const covered = bytes.subarray(0, -CHECKSUM_BYTES);
  if (!sha256(covered).equals(bytes.subarray(-CHECKSUM_BYTES))) {
    throw damaged(label, "its checksum is wrong");
  }
  const version = bytes.readUInt32BE(VERSION_OFFSET);
  if (version !== FORMAT_VERSION) {
    throw new ConnectError(
      `${label} has format ${version}, written by a newer Inverta; this one reads format ${FORMAT_VERSION}`,
      Code.FailedPrecondition,
    );
  }
  const blockOffset = HEADER_OFFSET + bytes.readUInt32BE(HEADER_LENGTH_OFFSET);
  try {
    const header = fromBinary(SegmentHeaderSchema, covered.subarray(HEADER_OFFSET, blockOffset));
    const limit = { maxOutputLength: Math.min(Number(header.blockBytes), BLOCK_BYTES_MAX) };
    return { header, block: await promisify(zstdDecompress)(covered.subarray(blockOffset), limit) };
  } catch {
    throw damaged(label, "its content cannot be unpacked");
  }
}

export function checksumOf(segment: Buffer): string {
  return segment.subarray(-CHECKSUM_BYTES).toString("hex");
}

export function damaged(label: string, reason: string): ConnectError {
  return new ConnectError(`${label} is damaged: ${reason}`, Code.DataLoss);
}

function sha256(bytes: Uint8Array): Buffer {
  return createHash("sha256").update(bytes).digest();
}
