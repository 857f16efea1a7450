import { create } from "@bufbuild/protobuf";
import { Code, ConnectError } from "@connectrpc/connect";
import type { FileDefinition } from "@inverta/api/catalog/v1/catalog";
import type { LogEntry } from "@inverta/api/plog/v1/log_entry";
import { type SegmentHeader, SegmentHeaderSchema } from "@inverta/api/plog/v1/segment";
import type { Catalog, LogId, Segment } from "@inverta/catalog";
import { BatchSpan } from "@inverta/service";
import { decodeLogBlock, definitionToMessage, type LogBlockRow, readLogBlocks } from "@inverta/store";
import {
  checksumOf,
  decodeSegment,
  encodeSegment,
  originToMessage,
  type SegmentContent,
  segmentName,
} from "@inverta/store/recovery";
import { checkpointsIn } from "../checkpoint.ts";
import { checkContiguous, historyEnded } from "../contiguity.ts";
import type { ArchiveStorage } from "../storage/storage.ts";
import { dateOf } from "../time.ts";
import { archiveChunks } from "./chunk-files.ts";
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
  let entries = decodeLogBlock(block);
  checkContiguous(
    entries,
    after + 1,
    rows.at(-1)?.lastPosition ?? after,
    `the active log of database ${log.database}`,
  );
  let content: SegmentContent = { header: await headerOf(archive, log, entries, block.length), block };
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
    entries = decodeLogBlock(content.block);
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
    lastTime: new Date(entries.reduce((ms, { timeMicros }) => Math.max(ms, Number(timeMicros / 1000n)), 0)),
    storedBytes: bytes.length,
    chunkBytes,
    checksum: checksumOf(bytes),
  };
  await catalog.segments.record(segment, checkpointsIn(entries));
  for (const { traceparent } of entries) span.addSource(traceparent);
  span.end();
  return segment;
}

async function headerOf(
  archive: Archive,
  log: LogId,
  entries: LogEntry[],
  blockBytes: number,
): Promise<SegmentHeader> {
  const definitions = await definitionsFor(archive.catalog, log.database, entries);
  // Asked afterwards, which shows that the definitions are this history's.
  const database = await archive.catalog.databases.find(log.database);
  if (database?.history !== log.history) throw historyEnded(log);
  return create(SegmentHeaderSchema, {
    ...log,
    origin: database.origin ? originToMessage(database.origin) : undefined,
    firstPosition: entries[0]?.position,
    lastPosition: entries.at(-1)?.position,
    firstTimeMicros: entries[0]?.timeMicros,
    lastTimeMicros: entries.at(-1)?.timeMicros,
    blockBytes: BigInt(blockBytes),
    definitions,
    chunkFiles: await archiveChunks(archive, log, entries),
  });
}

async function definitionsFor(
  catalog: Catalog,
  database: number,
  entries: LogEntry[],
): Promise<FileDefinition[]> {
  const files = new Set<number>();
  for (const { content } of entries) {
    if (content.case === "transaction") for (const { file } of content.value.changes) files.add(file);
  }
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
