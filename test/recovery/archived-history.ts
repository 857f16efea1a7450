// Replays an archive in memory, with none of the code that a regenerate uses.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { zstdDecompressSync } from "node:zlib";
import { fromBinary } from "@bufbuild/protobuf";
import { LogBlockSchema } from "@inverta/api/plog/v1/log_entry";
import { ChunkBlockSchema, SegmentHeaderSchema } from "@inverta/api/plog/v1/segment";
import { parseFdt } from "@inverta/fdt";
import { FileLayout, type LargeObjectReference, Naming, recordToJson } from "@inverta/record";
import type { Row } from "./rig.ts";

function blockOf(path: string): { chunkFiles: string[]; block: Buffer } {
  const bytes = readFileSync(path);
  const end = 16 + bytes.readUInt32BE(12);
  const { chunkFiles } = fromBinary(SegmentHeaderSchema, bytes.subarray(16, end));
  return { chunkFiles, block: zstdDecompressSync(bytes.subarray(end, -32)) };
}

/** The records of a file of database 1 after all entries before a time, as `unload` shows them. */
export function archivedRecords(archive: string, history: string, file: number, beforeMs = Infinity): Row[] {
  const folder = join(archive, "db-1", history);
  const images = new Map<number, string>();
  const chunks = new Map<string, { offset: number; data: Uint8Array }>();
  const layouts = new Map<number, FileLayout>();
  let layout: FileLayout | undefined;
  let position = 0n;
  for (const name of readdirSync(folder)
    .filter((each) => each.endsWith(".plog"))
    .sort()) {
    const { chunkFiles, block } = blockOf(join(folder, name));
    for (const chunkFile of chunkFiles) {
      for (const chunk of fromBinary(ChunkBlockSchema, blockOf(join(archive, chunkFile)).block).chunks)
        chunks.set(`${chunk.object}:${chunk.number}`, chunk);
    }
    for (const { position: next, timeMicros, content } of fromBinary(LogBlockSchema, block).entries) {
      if (next !== ++position) throw new Error(`the archive lacks position ${position}`);
      if (Number(timeMicros / 1000n) >= beforeMs) continue;
      if (content.case === "fileEvent" && content.value.definition?.file === file) {
        const { fdt, fdtVersion: version, codePage } = content.value.definition;
        layout = new FileLayout({
          fdt: parseFdt(fdt),
          version,
          edition: "open",
          codePage,
          earlier: (wanted) => layouts.get(wanted),
        });
        layouts.set(version, layout);
      }
      for (const change of content.case === "transaction" ? content.value.changes : []) {
        if (change.file !== file) continue;
        if (change.after.length === 0) images.delete(Number(change.isn));
        else images.set(Number(change.isn), Buffer.from(change.after).toString("latin1"));
      }
    }
  }
  const textOf = ({ id, chunks: count, bytes }: LargeObjectReference): string => {
    const value = Buffer.alloc(bytes);
    for (let number = 1; number <= count; number++) {
      const chunk = chunks.get(`${id}:${number}`);
      if (!chunk) throw new Error(`the archive lacks chunk ${number} of ${id}`);
      if (chunk.offset < bytes) Buffer.from(chunk.data).copy(value, chunk.offset);
    }
    return value.toString("latin1");
  };
  const last = layout as FileLayout;
  return [...images]
    .sort(([left], [right]) => left - right)
    .map(([ISN, image]) => ({ ISN, ...recordToJson(last, last.decompress(image), Naming.short, textOf) }));
}
