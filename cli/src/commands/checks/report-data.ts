// The report as `--json` prints it, which is also what the text is made from.
import { Edition } from "@inverta/api/catalog/v1/catalog";
import type { LogItem } from "@inverta/api/plog/v1/log_item";
import {
  Counting,
  type DatabaseReport,
  type FileReport,
  ReportService,
} from "@inverta/api/utilities/v1/report";
import { describeFdt, describeMerged, mergeDdm, parseDdm, parseFdt } from "@inverta/fdt";
import { describeFailure } from "../../failure.ts";
import { isoTime, note } from "../../output.ts";
import { connectPlog } from "../log/sources.ts";
import { timeText } from "../log/units.ts";
import { connectUtility } from "./connect.ts";

export interface ReportOptions {
  db: number;
  file?: number[];
  files: boolean;
  fdt: boolean;
  count: boolean;
  limitCount?: boolean;
  checkpoints?: boolean;
}

export type DatabaseData = ReturnType<typeof databaseData>;
export type FileData = ReturnType<typeof fileData>;
export type CheckpointData = ReturnType<typeof checkpointData>;
export type Report = DatabaseData & { files: FileData[]; checkpoints?: CheckpointData[] };

/** In the order of RelationKind, from 1. */
const relationKinds = ["coupled", "refers", "referred", "expanded"] as const;

export async function fetchReport(options: ReportOptions): Promise<Report> {
  const { db, file: chosen, count, limitCount } = options;
  const counting = !count ? Counting.NONE : limitCount ? Counting.LIMITED : Counting.UNSPECIFIED;
  const service = await connectUtility(ReportService);
  const request = { database: db, files: chosen, noFiles: !options.files, counting };
  const parts = await Array.fromAsync(service.reportDatabase(request), ({ part }) => part);
  const [first] = parts;
  if (first?.case !== "database") throw new Error("the report lacks its first part");
  const { listed, latest } = await readCheckpoints(options);
  return {
    ...databaseData(first.value),
    files: parts.flatMap((part) => (part.case === "file" ? fileData(part.value, latest, options.fdt) : [])),
    checkpoints: options.checkpoints ? listed : undefined,
  };
}

/** `latest` has each file's last utility checkpoint. Only a list that was asked for makes plog essential. */
async function readCheckpoints({ db, file: chosen, checkpoints: wanted }: ReportOptions) {
  const listed: CheckpointData[] = [];
  const latest = new Map<number, CheckpointData>();
  try {
    for await (const { items } of (await connectPlog()).listCheckpoints({ database: db })) {
      for (const checkpoint of items.map(checkpointData)) {
        const { file } = checkpoint;
        if (file) latest.set(file, checkpoint);
        if (wanted && (!file || (chosen?.includes(file) ?? true))) listed.push(checkpoint);
      }
    }
  } catch (error) {
    if (wanted) throw error;
    note(`The files' last utility runs are left out: ${describeFailure(error)}`);
  }
  return { listed, latest };
}

function checkpointData({ position, timeMicros, checkpoint, file, userId, detail }: LogItem) {
  const time = timeText(timeMicros);
  return {
    position: String(position),
    time,
    checkpoint,
    file: file || undefined,
    user: userId || undefined,
    detail,
  };
}

function databaseData(database: DatabaseReport) {
  return {
    db: database.database,
    name: database.name,
    edition: database.edition === Edition.MAINFRAME ? "mainframe" : "open",
    created: isoTime(database.createTime),
    active: database.active,
    history: database.history,
    endPosition: String(database.endPosition),
    flushedPosition: String(database.flushedPosition),
    fileCount: database.fileCount,
    recordBytes: Number(database.recordBytes),
    indexBytes: Number(database.indexBytes),
    archiveBytes: Number(database.archiveBytes),
  };
}

function fileData(report: FileReport, latest: Map<number, CheckpointData>, withFdt: boolean) {
  const { file = 0, name = "", fdtVersion = 0, codePage = 0, fdt = "", ddm = "" } = report.definition ?? {};
  const { $typeName, $unknown, couplings, cipherCheck, ...parameters } = report.parameters ?? {};
  return {
    ...{ file, name, codePage, fdtVersion, ciphered: report.ciphered },
    parameters: parameters as Record<string, boolean | number | string>,
    topIsn: Number(report.topIsn),
    firstIsn: Number(report.firstIsn) || null,
    lastIsn: Number(report.lastIsn) || null,
    records: report.records === undefined ? null : Number(report.records),
    recordBytes: Number(report.recordBytes),
    indexBytes: Number(report.indexBytes),
    largeObjectBytes: Number(report.largeObjectBytes),
    largeObjectBytesEstimated: report.largeObjectBytesEstimated,
    fdtChanged: isoTime(report.definitionTime),
    lastUtility: latest.get(file) ?? null,
    relations: report.relations.map(({ kind, descriptor, otherFile, otherDescriptor, constraint }) => ({
      ...{ kind: relationKinds[kind - 1] ?? "coupled", otherFile },
      ...(descriptor && { descriptor, otherDescriptor }),
      ...(constraint && { constraint }),
    })),
    fdt: withFdt ? describe(fdt, ddm) : undefined,
  };
}

function describe(text: string, ddm: string) {
  const fdt = parseFdt(text);
  const { fields, derived } = ddm ? describeMerged(fdt, mergeDdm(parseDdm(ddm), fdt)) : describeFdt(fdt);
  const definitions = [...fdt.fields, ...fdt.derived];
  const deleted = new Set(
    fdt.fields.filter((field) => field.deleted || field.hidden).map(({ name }) => name),
  );
  const disabled = new Set(definitions.filter((each) => each.disabled).map(({ name }) => name));
  const marks = (name: string) => ({ deleted: deleted.has(name), descriptorDeleted: disabled.has(name) });
  return {
    fields: fields.map((field) => ({ ...field, ...marks(field.name) })),
    derived: derived.map((each) => ({ ...each, ...marks(each.name) })),
  };
}
