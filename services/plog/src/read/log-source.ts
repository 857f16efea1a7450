import { Code, ConnectError } from "@connectrpc/connect";
import type { LogEntry } from "@inverta/api/plog/v1/log_entry";
import type { Checkpoint, LogId, Segment } from "@inverta/catalog";
import { decodeLogBlock, type LogPositions, readLogBlocks, readLogPositions } from "@inverta/store";
import { readSegment } from "../archive/read-segment.ts";
import type { Archive } from "../archive/seal.ts";
import { checkpointsIn } from "../checkpoint.ts";
import { checkContiguous, gapIn, historyEnded } from "../contiguity.ts";
import { refusal } from "./find-position.ts";
import { entriesBetween, type ReadableLog } from "./readable-log.ts";

const FETCH_BYTES = 1024 * 1024;
const CHECKPOINTS_PER_PAGE = 1000;

/** One database's log, wherever its entries are kept. */
export class LogSource implements ReadableLog {
  readonly id: LogId;
  readonly label: string;
  readonly #archive: Archive;

  private constructor(archive: Archive, id: LogId) {
    this.#archive = archive;
    this.id = id;
    this.label = `the log of database ${id.database}`;
  }

  static async open(archive: Archive, database: number): Promise<LogSource> {
    const found = await archive.catalog.databases.find(database);
    if (!found) throw noDatabase(database);
    return new LogSource(archive, { database, history: found.history });
  }

  async positions(): Promise<LogPositions> {
    const positions = await readLogPositions(this.#archive.catalog.sql, this.id);
    if (!positions) throw historyEnded(this.id);
    return positions;
  }

  async endPosition(): Promise<number> {
    return (await this.positions()).end;
  }

  archivedPosition(): Promise<number> {
    return this.#archive.catalog.segments.archivedPosition(this.id);
  }

  /** The last entry that retention has deleted. */
  async droppedPosition(): Promise<number> {
    return (await this.#archive.catalog.retention.dropped(this.id))?.position ?? 0;
  }

  /** Only retention moves it, so that a first segment which is lost is reported, and not taken for dropped. */
  async oldestPosition(): Promise<number> {
    return (await this.droppedPosition()) + 1;
  }

  async goneUntil(): Promise<Date | undefined> {
    return (await this.#archive.catalog.retention.dropped(this.id))?.time;
  }

  async skipEarlier(position: number, time: Date): Promise<number> {
    // In this order: a segment that is sealed between the two is not passed over unseen.
    const archived = await this.archivedPosition();
    const segment = await this.#archive.catalog.segments.reaching(this.id, position, time);
    return Math.max(position, segment ? segment.firstPosition - 1 : archived);
  }

  async entriesAfter(position: number): Promise<LogEntry[]> {
    const entries = (await this.#fromActiveLog(position)) ?? (await this.#fromArchive(position));
    return entries.filter((entry) => entry.position > position);
  }

  /** The segment that holds the entry after a position. */
  async segmentAfter(position: number): Promise<Segment> {
    const [segment] = await this.#archive.catalog.segments.after(this.id, position, 1);
    if (segment && segment.firstPosition <= position + 1) return segment;
    return this.explainLoss(position)(gapIn(this.label, position + 1));
  }

  /** For a failure to read after a position: it is no damage if retention has overtaken the reader. */
  explainLoss(position: number): (error: unknown) => Promise<never> {
    return async (error) => {
      if (position >= (await this.droppedPosition())) throw error;
      throw await refusal(this, `position ${position + 1} is gone`, Code.OutOfRange);
    };
  }

  /** The archived ones from the catalog's index, then the rest from the active log. An empty name stands for any. */
  async *checkpoints(name: string): AsyncGenerator<Checkpoint[]> {
    const archived = await this.archivedPosition();
    for (let position = 0; position < archived; ) {
      const page = await this.#archive.catalog.checkpoints.after(
        this.id,
        name,
        position,
        CHECKPOINTS_PER_PAGE,
      );
      yield page.filter((checkpoint) => checkpoint.position <= archived);
      position = page.at(-1)?.position ?? archived;
    }
    yield* this.#checkpointsAfter(archived, name);
  }

  async latestCheckpoint(name: string): Promise<Checkpoint | undefined> {
    let latest: Checkpoint | undefined;
    for await (const page of this.#checkpointsAfter(await this.archivedPosition(), name)) {
      latest = page.at(-1) ?? latest;
    }
    return latest ?? this.#archive.catalog.checkpoints.latest(this.id, name);
  }

  async *#checkpointsAfter(position: number, name: string): AsyncGenerator<Checkpoint[]> {
    for await (const entries of entriesBetween(this, position, await this.endPosition())) {
      yield checkpointsIn(entries).filter((checkpoint) => !name || checkpoint.name === name);
    }
  }

  async #fromActiveLog(position: number): Promise<LogEntry[] | undefined> {
    const { database } = this.id;
    const rows = await readLogBlocks(this.#archive.catalog.sql, this.id, position, FETCH_BYTES);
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
    const segment = await this.segmentAfter(position);
    return (await readSegment(this.#archive.storage, segment).catch(this.explainLoss(position))).entries;
  }
}

function noDatabase(database: number): ConnectError {
  return new ConnectError(`there is no database ${database}`, Code.NotFound);
}
