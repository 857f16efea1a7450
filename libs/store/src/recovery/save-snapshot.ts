import { randomUUID } from "node:crypto";
import { create } from "@bufbuild/protobuf";
import { timestampFromDate, timestampNow } from "@bufbuild/protobuf/wkt";
import { Code, ConnectError } from "@connectrpc/connect";
import { type SaveHeader, SaveHeaderSchema } from "@inverta/api/recovery/v1/save";
import type { Catalog, Database } from "@inverta/catalog";
import { integerArray } from "../byte-column.ts";
import { definitionToMessage, editionToMessage } from "../definitions.ts";
import { invertedListTable, recordTable } from "../generations.ts";
import { openSnapshot, type Snapshot } from "../snapshot.ts";
import type { NewFrame } from "./save-format.ts";
import { tableFrames } from "./saved-tables.ts";
import { entryTuple, recordTuple } from "./tuples.ts";

/** What the log says has changed since an incremental save's base. */
export interface ChangesSince {
  basePosition: number;
  /** By file. One that is in neither this nor `wholeFiles` has not changed. */
  isns: Map<number, Set<number>>;
  wholeFiles: Set<number>;
  objects: Set<string>;
}

const frameBytes = 1024 * 1024;
const rowsPerFetch = { records: 500, entries: 10_000, chunks: 16 };
const supersededPerFrame = 20_000;
const attemptsMax = 5;

/** A database, or some of its files, at one log position. It keeps a connection until it is closed. */
export class SaveSnapshot {
  readonly #catalog: Catalog;
  readonly #database: Database;
  readonly #snapshot: Snapshot;
  readonly #partial: boolean;

  private constructor(catalog: Catalog, database: Database, snapshot: Snapshot, partial: boolean) {
    this.#catalog = catalog;
    this.#database = database;
    this.#snapshot = snapshot;
    this.#partial = partial;
  }

  /** Without `chosen` files, of all. */
  static async open(
    catalog: Catalog,
    number: number,
    chosen: readonly number[],
    signal: AbortSignal,
  ): Promise<SaveSnapshot> {
    for (let attempt = 1; attempt <= attemptsMax; attempt++) {
      const database = await catalog.databases.find(number);
      const wanted =
        chosen.length > 0
          ? chosen.toSorted((left, right) => left - right)
          : (await catalog.files.list(number)).map(({ file }) => file);
      const snapshot = database && (await openSnapshot(catalog, number, wanted, signal));
      if (!database || !snapshot) throw new ConnectError(`there is no database ${number}`, Code.NotFound);
      let opened: SaveSnapshot | undefined;
      try {
        const missing = chosen.find((file) => !snapshot.files.has(file));
        if (missing !== undefined)
          throw new ConnectError(`database ${number} has no file ${missing}`, Code.NotFound);
        // A file may have been defined between the listing and the snapshot.
        const all = await snapshot.sql`select from inverta.files where database = ${number}`;
        if (
          snapshot.history === database.history &&
          (chosen.length > 0 || snapshot.files.size === all.length)
        )
          opened = new SaveSnapshot(catalog, database, snapshot, chosen.length > 0);
      } finally {
        if (!opened) await snapshot.close();
      }
      if (opened) return opened;
    }
    throw new ConnectError(`files are being defined in database ${number}; try again`, Code.Aborted);
  }

  get history(): string {
    return this.#snapshot.history;
  }

  get position(): number {
    return this.#snapshot.position;
  }

  async header(since: ChangesSince | undefined): Promise<SaveHeader> {
    const { number, name, edition } = this.#database;
    const rows = await this.#snapshot.sql<{ file: number; version: number; position: string; ms: string }[]>`
      select file, version, position, extract(epoch from created_at) * 1000 as ms from inverta.fdt_versions
      where database = ${number} order by file, version`;
    const definitions = [];
    for (const { file, version, position, ms } of rows) {
      if (this.#partial && !this.#snapshot.files.has(file)) continue;
      const found = await this.#catalog.files.findVersion(number, file, version);
      const time = timestampFromDate(new Date(Number(ms)));
      definitions.push({ definition: found && definitionToMessage(found), position: BigInt(position), time });
    }
    // Versions never change, unless a restore has put others in their place.
    if ((await this.#catalog.databases.find(number))?.history !== this.history)
      throw new ConnectError(`database ${number} has been restored or deleted meanwhile`, Code.Aborted);
    const byVersion = new Map(
      definitions.map(({ definition }) => [`${definition?.file}:${definition?.fdtVersion}`, definition]),
    );
    return create(SaveHeaderSchema, {
      id: randomUUID(),
      database: number,
      databaseName: name,
      edition: editionToMessage(edition),
      history: this.history,
      position: BigInt(this.position),
      time: timestampNow(),
      basePosition: since && BigInt(since.basePosition),
      partial: this.#partial,
      definitions,
      files: [...this.#snapshot.files].map(([file, { fdtVersion: version, topIsn, parameters }]) => ({
        definition: byVersion.get(`${file}:${version}`),
        parameters,
        topIsn: BigInt(topIsn),
        changesOnly: since !== undefined && !since.wholeFiles.has(file),
      })),
    });
  }

  /** All that follows the header. */
  async *frames(since: ChangesSince | undefined): AsyncGenerator<NewFrame> {
    yield* tableFrames(this.#snapshot.sql, this.#database.number);
    for (const objects of batches(since?.objects ?? [])) yield { case: "superseded", value: { objects } };
    for (const [file, { generation }] of this.#snapshot.files) {
      const changed =
        since && !since.wholeFiles.has(file) ? (since.isns.get(file) ?? new Set<number>()) : undefined;
      if (changed?.size === 0) continue;
      for (const isns of batches(changed ?? [])) yield { case: "superseded", value: { file, isns } };
      const where = changed ? `where isn = any('${integerArray([...changed])}'::bigint[])` : "";
      yield* this.#rows(
        "records",
        file,
        `select ${recordTuple} from ${recordTable(generation)} ${where} order by isn`,
      );
      yield* this.#rows(
        "entries",
        file,
        `select ${entryTuple} from ${invertedListTable(generation)} ${where}`,
      );
      yield* this.#chunks(file, changed && since?.objects);
    }
  }

  close(): Promise<void> {
    return this.#snapshot.close();
  }

  async *#rows(kind: "records" | "entries", file: number, query: string): AsyncGenerator<NewFrame> {
    const tuples: Buffer[] = [];
    let bytes = 0;
    const frame = (): NewFrame => {
      bytes = 0;
      return { case: kind, value: { file, count: tuples.length, tuples: Buffer.concat(tuples.splice(0)) } };
    };
    for await (const rows of this.#fetch<[Buffer]>(query, rowsPerFetch[kind])) {
      for (const [tuple] of rows) {
        tuples.push(tuple);
        bytes += tuple.length;
        if (bytes >= frameBytes) yield frame();
      }
    }
    if (tuples.length > 0) yield frame();
  }

  async *#chunks(file: number, only: ReadonlySet<string> | undefined): AsyncGenerator<NewFrame> {
    const query = `
      select object, number, start, bytes from inverta.chunks join inverta.large_objects on id = object
      where database = ${this.#database.number} and file = ${file} and logged and released_position is null
        ${only ? "and id in (select unnest(string_to_array($1, ',')))" : ""}
      order by object, number`;
    const parameters = only ? [[...only].join()] : [];
    for await (const rows of this.#fetch<[string, number, number, Buffer]>(
      query,
      rowsPerFetch.chunks,
      parameters,
    )) {
      const chunks = rows.map(([object, number, offset, data]) => ({ object, number, offset, data }));
      yield { case: "chunks", value: { file, chunks } };
    }
  }

  /** A cursor in SQL leaves no statement under way while the save's reader takes its time, or goes away. */
  async *#fetch<Row>(query: string, count: number, parameters: string[] = []): AsyncGenerator<Row[]> {
    const { sql } = this.#snapshot;
    await sql.unsafe(`declare saved no scroll cursor for ${query}`, parameters);
    for (;;) {
      const rows = await sql.unsafe(`fetch ${count} from saved`).values();
      if (rows.length > 0) yield rows as unknown as Row[];
      if (rows.length < count) break;
    }
    await sql.unsafe("close saved");
  }
}

function* batches<Item>(items: Iterable<Item>): Generator<Item[]> {
  const all = [...items];
  for (let start = 0; start < all.length; start += supersededPerFrame)
    yield all.slice(start, start + supersededPerFrame);
}
