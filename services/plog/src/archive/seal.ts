import { create } from "@bufbuild/protobuf";
import { Code, ConnectError } from "@connectrpc/connect";
import type { FileDefinition } from "@inverta/api/catalog/v1/catalog";
import { type SegmentHeader, SegmentHeaderSchema } from "@inverta/api/plog/v1/segment";
import type { Catalog, LogId, Segment } from "@inverta/catalog";
import { BatchSpan } from "@inverta/service";
import { definitionToMessage, type LogBlockRow, readLogBlocks } from "@inverta/store";
import {
  checksumOf,
  decodeSegment,
  encodeSegment,
  originToMessage,
  type SegmentContent,
  segmentName,
} from "@inverta/store/recovery";
import { checkpointsIn } from "../checkpoint.ts";
import { historyEnded } from "../contiguity.ts";
import type { ArchiveStorage } from "../storage/storage.ts";
import { dateOf } from "../time.ts";
import { archiveChunks } from "./chunk-files.ts";
import { type Outline, outlineOf } from "./outline.ts";
import { ensurePaired } from "./pairing.ts";

export interface Archive {
  readonly catalog: Catalog;
  readonly storage: ArchiveStorage;
}

/**
 * Stores the blocks that follow a position as a segment, and then records it. A crash between the two leaves
 * a segment that the catalog lacks; the next attempt records that one, which may end at another position.
 */
export async function seal(
  archive: Archive,
  log: LogId,
  after: number,
  rows: LogBlockRow[],
): Promise<Segment> {
  const { catalog, storage } = archive;
  const span = new BatchSpan("archive segment", { "inverta.database": log.database });
  await ensurePaired(catalog, storage);
  const name = segmentName(log, after + 1);
  const block = Buffer.concat(rows.map((row) => row.block));
  let outline = await outlineOf(rows, after, `the active log of database ${log.database}`);
  let content: SegmentContent = { header: await headerOf(archive, log, outline, block.length), block };
  let bytes = await encodeSegment(content);
  const created = await catalog.sql.begin(async (sql) => {
    // While one plog process replaces another, both may be at this point.
    await sql`select pg_advisory_xact_lock(hashtext('inverta archive'), ${log.database}::integer)`;
    return storage.create(name, bytes);
  });
  if (!created) {
    bytes = (await storage.read(name)) ?? Buffer.alloc(0);
    content = await decodeSegment(`archive segment ${name}`, bytes);
    await checkAgainstActiveLog(catalog, log, after, name, content);
    const stored = {
      firstPosition: after + 1,
      lastPosition: Number(content.header.lastPosition),
      block: content.block,
    };
    outline = await outlineOf([stored], after, `archive segment ${name}`);
  }
  const { header } = content;
  let chunkBytes = 0;
  for (const chunkFile of header.chunkFiles) chunkBytes += (await storage.size(chunkFile)) ?? 0;
  const segment = {
    ...log,
    name,
    firstPosition: after + 1,
    lastPosition: Number(header.lastPosition),
    firstTime: dateOf(header.firstTimeMicros),
    lastTime: new Date(Number(outline.latestTimeMicros / 1000n)),
    storedBytes: bytes.length,
    chunkBytes,
    checksum: checksumOf(bytes),
  };
  await catalog.segments.record(segment, checkpointsIn(outline.notable));
  for (const { traceparent } of outline.notable) span.addSource(traceparent);
  span.end();
  return segment;
}

async function headerOf(
  archive: Archive,
  log: LogId,
  { files, notable, latestTimeMicros: _, ...extent }: Outline,
  blockBytes: number,
): Promise<SegmentHeader> {
  const definitions = await definitionsFor(archive.catalog, log.database, files);
  // Asked afterwards, which shows that the definitions are this history's.
  const database = await archive.catalog.databases.find(log.database);
  if (database?.history !== log.history) throw historyEnded(log);
  return create(SegmentHeaderSchema, {
    ...log,
    origin: database.origin ? originToMessage(database.origin) : undefined,
    ...extent,
    blockBytes: BigInt(blockBytes),
    definitions,
    chunkFiles: await archiveChunks(archive, log, extent.firstPosition, notable),
  });
}

async function definitionsFor(
  catalog: Catalog,
  database: number,
  files: Set<number>,
): Promise<FileDefinition[]> {
  const definitions: FileDefinition[] = [];
  for (const file of files) {
    const versionEnd = await catalog.files.nextVersion(database, file);
    for (let version = 1; version < versionEnd; version++) {
      const definition = await catalog.files.findVersion(database, file, version);
      if (definition) definitions.push(definitionToMessage(definition));
    }
  }
  return definitions;
}

/** They differ if PostgreSQL was set back to an earlier state, and has since used the positions again. */
async function checkAgainstActiveLog(
  catalog: Catalog,
  { database }: LogId,
  after: number,
  name: string,
  { header, block }: SegmentContent,
): Promise<void> {
  let position = after;
  let offset = 0;
  while (offset < block.length) {
    const rows = await readLogBlocks(catalog.sql, database, position, block.length - offset);
    const logged = Buffer.concat(rows.map((row) => row.block));
    if (rows.length === 0 || !logged.equals(block.subarray(offset, offset + logged.length))) break;
    offset += logged.length;
    position = rows.at(-1)?.lastPosition ?? position;
  }
  if (offset === block.length && position === Number(header.lastPosition)) return;
  throw new ConnectError(
    `archive segment ${name} holds other entries than the active log of database ${database}; ` +
      "PostgreSQL may have been set back to an earlier state",
    Code.FailedPrecondition,
  );
}
