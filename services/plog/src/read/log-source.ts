import { Code, ConnectError } from "@connectrpc/connect";
import type { LogEntry } from "@inverta/api/plog/v1/log_entry";
import type { LogId, Segment } from "@inverta/catalog";
import { decodeLogBlock, type LogPositions, readLogBlocks, readLogPositions } from "@inverta/store";
import type { Archive } from "../archive/seal.ts";
import { checksumOf, damagedSegment, decodeSegment } from "../archive/segment-format.ts";
import { checkContiguous, gapIn } from "../contiguity.ts";

const FETCH_BYTES = 1024 * 1024;

/** One database's log, wherever its entries are kept. */
export class LogSource {
  readonly id: LogId;
  readonly #archive: Archive;

  private constructor(archive: Archive, id: LogId) {
    this.#archive = archive;
    this.id = id;
  }

  static async open(archive: Archive, database: number): Promise<LogSource> {
    const found = await archive.catalog.databases.find(database);
    if (!found) throw noDatabase(database);
    return new LogSource(archive, { database, history: found.history });
  }

  async positions(): Promise<LogPositions> {
    const positions = await readLogPositions(this.#archive.catalog.sql, this.id.database);
    if (!positions) throw noDatabase(this.id.database);
    return positions;
  }

  async oldestPosition(): Promise<number> {
    // In this order: whatever had been trimmed by then is already among the segments.
    const { trimmed } = await this.positions();
    return (await this.#archive.catalog.segments.oldest(this.id))?.firstPosition ?? trimmed + 1;
  }

  /** The next entries, at least one, after a position that is known to lie before the log's end. */
  async entriesAfter(position: number): Promise<LogEntry[]> {
    const entries = (await this.#fromActiveLog(position)) ?? (await this.#fromArchive(position));
    return entries.filter((entry) => entry.position > position);
  }

  async #fromActiveLog(position: number): Promise<LogEntry[] | undefined> {
    const { database } = this.id;
    const rows = await readLogBlocks(this.#archive.catalog.sql, database, position, FETCH_BYTES);
    const [first, last] = [rows[0], rows.at(-1)];
    if (!first || !last || first.firstPosition > position + 1) return undefined;
    const entries = rows.flatMap(({ block }) => decodeLogBlock(block));
    checkContiguous(
      entries,
      first.firstPosition,
      last.lastPosition,
      `the active log of database ${database}`,
    );
    return entries;
  }

  /** A segment is recorded before its entries are trimmed, so a reader that trimming overtook finds it. */
  async #fromArchive(position: number): Promise<LogEntry[]> {
    const [segment] = await this.#archive.catalog.segments.after(this.id, position, 1);
    if (segment && segment.firstPosition <= position + 1) return this.#readSegment(segment);
    const oldest = await this.oldestPosition();
    if (position + 1 >= oldest) throw gapIn(`the log of database ${this.id.database}`, position + 1);
    throw new ConnectError(
      `position ${position + 1} of database ${this.id.database} is gone; the log starts at ${oldest}`,
      Code.OutOfRange,
    );
  }

  async #readSegment({ name, checksum, firstPosition, lastPosition }: Segment): Promise<LogEntry[]> {
    const { storage } = this.#archive;
    const label = `${name} (positions ${firstPosition} to ${lastPosition})`;
    const bytes = await storage.read(name);
    if (!bytes) {
      throw new ConnectError(`archive segment ${label} is missing from ${storage.location}`, Code.DataLoss);
    }
    const { block } = await decodeSegment(label, bytes);
    if (checksumOf(bytes) !== checksum) throw damagedSegment(label, "it is not the one that was sealed");
    const entries = decodeLogBlock(block);
    checkContiguous(entries, firstPosition, lastPosition, `archive segment ${label}`);
    return entries;
  }
}

function noDatabase(database: number): ConnectError {
  return new ConnectError(`there is no database ${database}`, Code.NotFound);
}
