import type { MessageInitShape } from "@bufbuild/protobuf";
import { timestampFromDate } from "@bufbuild/protobuf/wkt";
import {
  Counting,
  type DatabaseReportSchema,
  type FileReportSchema,
  type ReportDatabaseRequest,
  type ReportDatabaseResponseSchema,
} from "@inverta/api/utilities/v1/report";
import type { Catalog, CatalogFile, Database } from "@inverta/catalog";
import { definitionToMessage, editionToMessage, measureFile, readLogPositions } from "@inverta/store";
import { countRecords, creationTime, openFiles, tableBytes, usedIsns } from "@inverta/store/checks";
import { chooseFiles } from "../choose-files.ts";
import type { Readings } from "../readings.ts";
import { relationsOf } from "./relations.ts";

type FileReport = MessageInitShape<typeof FileReportSchema>;

const limitedCountTopIsnMax = 1000;
/** Records are counted here, exactly or not at all, so one page will do for `measureFile`. */
const sample = { pages: 1, objects: 2000 };

export async function* reportDatabase(
  readings: Readings,
  request: ReportDatabaseRequest,
  signal: AbortSignal,
): AsyncGenerator<MessageInitShape<typeof ReportDatabaseResponseSchema>> {
  const { catalog } = readings;
  await readings.begin(request.database, signal);
  const { database, all, chosen } = await chooseFiles(catalog, request.database, request.files);
  yield { part: { case: "database", value: await describeDatabase(catalog, database, all) } };
  if (request.noFiles) return;
  const relations = relationsOf(all);
  for (const { file } of chosen) {
    const report = await describeFile(catalog, request, file, signal);
    if (report) yield { part: { case: "file", value: { ...report, relations: relations.get(file) } } };
  }
}

async function describeDatabase(
  catalog: Catalog,
  { number: database, name, edition, history, nucleus }: Database,
  files: CatalogFile[],
): Promise<MessageInitShape<typeof DatabaseReportSchema>> {
  const positions = await readLogPositions(catalog.sql, database);
  const { recordBytes, indexBytes } = await tableBytes(catalog, files);
  return {
    ...{ database, name, history, edition: editionToMessage(edition), active: nucleus !== undefined },
    createTime: timestampFromDate(await creationTime(catalog, database)),
    endPosition: BigInt(positions?.end ?? 0),
    flushedPosition: BigInt(positions?.flushed ?? 0),
    fileCount: files.length,
    recordBytes: BigInt(recordBytes),
    indexBytes: BigInt(indexBytes),
    archiveBytes: BigInt((await catalog.segments.size({ database, history })).bytes),
  };
}

/** Undefined if it has been deleted meanwhile. */
async function describeFile(
  catalog: Catalog,
  { database, counting }: ReportDatabaseRequest,
  number: number,
  signal: AbortSignal,
): Promise<Omit<FileReport, "$typeName"> | undefined> {
  await using snapshot = await openFiles(catalog, database, [number], signal);
  const file = snapshot?.files.get(number);
  if (!file) return undefined;
  const [firstIsn, lastIsn] = await usedIsns(file);
  const counts =
    counting === Counting.LIMITED ? file.topIsn <= limitedCountTopIsnMax : counting !== Counting.NONE;
  const measures = await measureFile(catalog, database, file, sample);
  const definitionTime = await catalog.files.versionTime(database, number, file.version);
  // With it, a cipher code could be guessed at leisure.
  const { cipherCheck, ...parameters } = file.parameters;
  return {
    definition: definitionToMessage(file),
    parameters,
    ciphered: Boolean(cipherCheck),
    topIsn: BigInt(file.topIsn),
    firstIsn: BigInt(Math.max(firstIsn, 0)),
    lastIsn: BigInt(Math.max(lastIsn, 0)),
    records: counts ? BigInt(await countRecords(file)) : undefined,
    recordBytes: BigInt(measures?.recordBytes ?? 0),
    indexBytes: BigInt(measures?.indexBytes ?? 0),
    largeObjectBytes: BigInt(measures?.lobBytes ?? 0),
    largeObjectBytesEstimated: measures?.lobBytesEstimated,
    definitionTime: definitionTime && timestampFromDate(definitionTime),
  };
}
