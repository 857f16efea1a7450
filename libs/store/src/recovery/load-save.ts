import { timestampDate } from "@bufbuild/protobuf/wkt";
import type { ArchivedChunk } from "@inverta/api/plog/v1/segment";
import type { SavedRows, SaveHeader } from "@inverta/api/recovery/v1/save";
import { toByteString } from "@inverta/encoding";
import { insertChunks } from "../chunks.ts";
import { definitionFromMessage, editionFromMessage, parametersFromMessage } from "../definitions.ts";
import { addGenerationKeys, createGenerationTables, invertedListTable, recordTable } from "../generations.ts";
import { imageWithObjects, type ObjectNames } from "./object-names.ts";
import { mergedFrames, type SaveSource } from "./save-chain.ts";
import { restoreTable } from "./saved-tables.ts";
import { damaged } from "./segment-format.ts";
import type { Staging } from "./staging.ts";
import { copyTuples, eachTuple, imageOf, withImage } from "./tuples.ts";

export interface SaveLoad {
  chain: readonly SaveSource[];
  takes(file: number): boolean;
  /** The first save gives the database its name, position and tables. Later ones only add files. */
  isFirst: boolean;
  names: ObjectNames;
  /** Called before anything is loaded. */
  onHeader(header: SaveHeader): void;
  /** Called between all steps. */
  onProgress(records: number): Promise<void>;
}

/** Puts a save's files into a staged database. Images and inverted lists are copied as they are. */
export async function loadSave(staging: Staging, load: SaveLoad): Promise<void> {
  const { sql } = staging.catalog;
  let files = new Map<number, StagedFile>();
  for await (const frame of mergedFrames(load.chain, load.takes)) {
    if (frame.case === "header") {
      load.onHeader(frame.value);
      files = await defineFiles(staging, frame.value, load);
    } else if (frame.case === "table") {
      if (load.isFirst) await restoreTable(sql, staging.number, frame.value);
    } else if (frame.case === "chunks") {
      await storeChunks(staging, frame.value.file, frame.value.chunks, load.names);
    } else if (frame.case !== "superseded") {
      const staged = files.get(frame.value.file);
      if (!staged)
        throw damaged("the save", `it has rows of file ${frame.value.file}, but not its definition`);
      const { generation, hasObjects } = staged;
      const isRecords = frame.case === "records";
      const tuples =
        isRecords && hasObjects ? await renamed(staging, frame.value, load.names) : frame.value.tuples;
      const target = isRecords
        ? `${recordTable(generation)} (isn, image)`
        : `${invertedListTable(generation)} (isn, occurrence, descriptor, key)`;
      if (tuples.length > 0) await sql.begin((transaction) => copyTuples(transaction, target, tuples));
    }
    await load.onProgress(frame.case === "records" ? frame.value.count : 0);
  }
  for (const { generation } of files.values()) {
    await addGenerationKeys(sql, generation);
    await sql.unsafe(`analyze ${recordTable(generation)}, ${invertedListTable(generation)}`);
    await load.onProgress(0);
  }
  await sql`update inverta.large_objects set logged = true where database = ${staging.number} and not logged`;
}

export async function storeChunks(
  { catalog, number }: Staging,
  file: number,
  chunks: readonly Pick<ArchivedChunk, "object" | "number" | "offset" | "data">[],
  names: ObjectNames,
): Promise<void> {
  if (chunks.length === 0) return;
  await insertChunks(
    catalog.sql,
    { database: number, file },
    chunks.map(({ object, number, offset, data }) => ({
      id: names(object),
      number,
      offset,
      bytes: toByteString(data),
    })),
  );
}

interface StagedFile {
  generation: number;
  hasObjects: boolean;
}

async function defineFiles(
  staging: Staging,
  header: SaveHeader,
  load: SaveLoad,
): Promise<Map<number, StagedFile>> {
  const { catalog, number, definitions } = staging;
  if (load.isFirst)
    await staging.describe(
      { name: header.databaseName, edition: editionFromMessage(header.edition) },
      Number(header.position),
    );
  const saved = new Map(header.files.map((file) => [file.definition?.file, file]));
  const staged = new Map<number, StagedFile>();
  for (const [file, versions] of Map.groupBy(header.definitions, ({ definition }) => definition?.file ?? 0)) {
    if (!load.takes(file)) continue;
    const present = saved.get(file);
    const generation = present ? await catalog.files.reserveGeneration(number) : 0;
    const state = {
      generation,
      topIsn: Number(present?.topIsn ?? 0),
      parameters: parametersFromMessage(present?.parameters),
    };
    await catalog.sql.begin(async (sql) => {
      for (const { definition, position, time } of versions) {
        if (!definition || !time) throw new Error(`the save lacks a definition of file ${file}`);
        const entry = { position: Number(position), time: timestampDate(time) };
        await catalog.files.record(sql, number, { ...definitionFromMessage(definition), ...state }, entry);
      }
      // A deleted file's versions stay, so that its number goes on counting from them.
      await (present ? createGenerationTables(sql, generation) : catalog.files.remove(sql, number, file));
    });
    if (!present?.definition) continue;
    const { layout } = await definitions.get(file, present.definition.fdtVersion);
    staged.set(file, { generation, hasObjects: layout.chunkedFields.length > 0 });
  }
  return staged;
}

async function renamed(
  { definitions }: Staging,
  { file, tuples }: SavedRows,
  names: ObjectNames,
): Promise<Buffer> {
  const records: Buffer[] = [];
  for (const tuple of eachTuple(tuples))
    records.push(withImage(tuple, await imageWithObjects(definitions, file, imageOf(tuple), names)));
  return Buffer.concat(records);
}
