import { createHash } from "node:crypto";
import { create, type MessageInitShape, toBinary } from "@bufbuild/protobuf";
import type { LogEntry } from "@inverta/api/plog/v1/log_entry";
import {
  type ArchivedChunkSchema,
  ChunkBlockSchema,
  SegmentHeaderSchema,
} from "@inverta/api/plog/v1/segment";
import type { LogId } from "@inverta/catalog";
import { readChunks } from "@inverta/store";
import { encodeSegment, segmentName } from "@inverta/store/recovery";
import type { Archive } from "./seal.ts";

/** A segment is handled whole, in memory, and a large object never is. So its chunks go into files of this size. */
const chunkFileBytes = 8 * 1024 * 1024;

/** Stores the chunks that the entries wrote, and returns the files' names. Doing it again changes nothing. */
export async function archiveChunks(
  { catalog, storage }: Archive,
  log: LogId,
  firstPosition: bigint,
  entries: LogEntry[],
): Promise<string[]> {
  const names: string[] = [];
  let chunks: MessageInitShape<typeof ArchivedChunkSchema>[] = [];
  let bytes = 0;
  const store = async (): Promise<void> => {
    const block = Buffer.from(toBinary(ChunkBlockSchema, create(ChunkBlockSchema, { chunks })));
    const header = create(SegmentHeaderSchema, { ...log, firstPosition, blockBytes: BigInt(block.length) });
    const name = `${segmentName(log, Number(firstPosition))}.${createHash("sha256").update(block).digest("hex")}`;
    await storage.create(name, await encodeSegment({ header, block }));
    names.push(name);
    [chunks, bytes] = [[], 0];
  };
  for (const { content } of entries) {
    for (const range of content.case === "transaction" ? content.value.chunks : []) {
      for await (const chunk of readChunks(catalog.sql, range)) {
        chunks.push(chunk);
        bytes += chunk.data.length;
        if (bytes >= chunkFileBytes) await store();
      }
    }
  }
  if (chunks.length > 0) await store();
  return names;
}
