import { createHash } from "node:crypto";
import { Code, ConnectError } from "@connectrpc/connect";
import type { LogEntry } from "@inverta/api/plog/v1/log_entry";
import type { SegmentHeader } from "@inverta/api/plog/v1/segment";
import type { Segment } from "@inverta/catalog";
import { decodeLogBlock } from "@inverta/store";
import { checksumOf, damaged, decodeSegment } from "@inverta/store/recovery";
import { checkContiguous } from "../contiguity.ts";
import type { ArchiveStorage } from "../storage/storage.ts";

export function labelOf({ name, firstPosition, lastPosition }: Segment): string {
  return `archive segment ${name} (positions ${firstPosition} to ${lastPosition})`;
}

/** Returns exactly what was sealed, or throws an error that names the segment. */
export async function readSegment(
  storage: ArchiveStorage,
  segment: Segment,
): Promise<{ bytes: Buffer; header: SegmentHeader; entries: LogEntry[] }> {
  const label = labelOf(segment);
  const bytes = await readFile(storage, segment.name, label);
  const { header, block } = await decodeSegment(label, bytes);
  if (checksumOf(bytes) !== segment.checksum) throw damaged(label, "it is not the one that was sealed");
  const entries = decodeLogBlock(block);
  checkContiguous(entries, segment.firstPosition, segment.lastPosition, label);
  return { bytes, header, entries };
}

/** The same for one of a segment's chunk files. */
export async function readChunkFile(storage: ArchiveStorage, name: string): Promise<Buffer> {
  const label = `chunk file ${name}`;
  const bytes = await readFile(storage, name, label);
  const { block } = await decodeSegment(label, bytes);
  if (!name.endsWith(createHash("sha256").update(block).digest("hex"))) {
    throw damaged(label, "it is not the one that was sealed");
  }
  return bytes;
}

async function readFile(storage: ArchiveStorage, name: string, label: string): Promise<Buffer> {
  const bytes = await storage.read(name).catch((error: NodeJS.ErrnoException) => {
    if (!error.syscall) throw error;
    throw new ConnectError(`${label} cannot be read: ${error.message}`, Code.DataLoss);
  });
  if (!bytes) throw new ConnectError(`${label} is missing from ${storage.location}`, Code.DataLoss);
  return bytes;
}
