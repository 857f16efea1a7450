import { type Cell, formatTable, print, printTable } from "../../output.ts";
import { printable } from "../../terminal.ts";
import { sizeText } from "../log/units.ts";
import type { FileData, Report } from "./report-data.ts";

/** A parameter that is not here is shown under its own name. */
const adabasNames: Record<string, string> = {
  isnReuse: "ISNREUSE",
  programRefresh: "PGMREFRESH",
  systemFieldValuesMax: "SYFMAXUV",
  readOnly: "READONLY",
  replicationUpdatesOnly: "RPLUPDATEONLY",
  minIsn: "MINISN",
  maxIsn: "MAXISN",
  isnSize: "ISNSIZE",
  recordBytesMax: "MAXRECL",
  ownerIdLength: "LOWNERID",
  expandedAnchor: "ANCHOR",
};

const number = (count: number): string => count.toLocaleString("en-US");
const space = (bytes: number): string =>
  `${number(bytes)} bytes${bytes >= 1024 ? ` (${sizeText(BigInt(bytes))})` : ""}`;
const seconds = (time: string | null): string => time?.replace(/\.\d+Z$/, "Z") ?? "";

export function printReport(report: Report): void {
  const { db, name, files, checkpoints } = report;
  print(printable(`Database ${db}, ${name}`));
  printIndented(
    [],
    [
      ["Edition", report.edition],
      ["Created", seconds(report.created)],
      ["Nucleus", report.active ? "active" : "not active, so the figures are those of the last flush"],
      [
        "Log",
        `ends at ${report.endPosition}, flushed to ${report.flushedPosition}, history ${report.history}`,
      ],
      ["Files", number(report.fileCount)],
      ["Record space", space(report.recordBytes)],
      ["Index space", space(report.indexBytes)],
      ["Log archive", space(report.archiveBytes)],
    ],
  );
  if (files.length > 1) {
    print();
    printTable(
      ["FILE", "NAME", "RECORDS", "TOP ISN", "BYTES", "OPTIONS"],
      files.map((file) => [
        ...[file.file, file.name, file.records, file.topIsn],
        ...[file.recordBytes + file.indexBytes + file.largeObjectBytes, optionsOf(file)],
      ]),
    );
  }
  for (const file of files) printFile(file);
  if (!checkpoints) return;
  print("\nCheckpoints");
  printIndented(
    ["POSITION", "TIME", "NAME", "FILE", "USER", "DETAIL"],
    checkpoints.map(({ position, time, checkpoint, file, user, detail }) => [
      ...[BigInt(position), seconds(time), checkpoint, file, user, detail],
    ]),
  );
}

function printFile(file: FileData): void {
  const { records, firstIsn, lastIsn, lastUtility: last, largeObjectBytes } = file;
  const used = firstIsn && lastIsn ? `${number(firstIsn)} to ${number(lastIsn)}` : "none";
  const rows = [
    ["Records", records === null ? "not counted" : number(records)],
    ["ISNs", `top ${number(file.topIsn)}; in use ${used}`],
    ["Options", optionsOf(file) || "none"],
    ["Code page", String(file.codePage)],
    ["Record space", space(file.recordBytes)],
    ["Index space", space(file.indexBytes)],
    largeObjectBytes > 0 && [
      "Large objects",
      `${file.largeObjectBytesEstimated ? "about " : ""}${space(largeObjectBytes)}`,
    ],
    ["FDT", `version ${file.fdtVersion} of ${seconds(file.fdtChanged)}`],
    last !== null && ["Last utility", `${seconds(last.time)}, ${last.detail}`],
    ...file.relations.map((relation) => ["Relation", relationText(relation)]),
  ];
  print(`\n${printable(`File ${file.file}, ${file.name}`)}`);
  printIndented(
    [],
    rows.filter((row) => row !== false),
  );
  if (file.fdt) printFdt(file.fdt);
}

function optionsOf({ parameters, ciphered }: FileData): string {
  const options = Object.entries(parameters)
    .filter(([, value]) => value)
    .map(([key, value]) => `${adabasNames[key] ?? key}${value === true ? "" : `=${value}`}`);
  return [...options, ...(ciphered ? ["ciphered"] : [])].join(", ");
}

function relationText({
  kind,
  descriptor,
  otherFile,
  otherDescriptor,
  constraint,
}: FileData["relations"][number]): string {
  const other = `${otherDescriptor} of file ${otherFile}`;
  return {
    coupled: `${descriptor} is coupled to ${other}`,
    refers: `${descriptor} refers to ${other} (${constraint})`,
    referred: `${descriptor} is referred to by ${other} (${constraint})`,
    expanded: `in one expanded file with file ${otherFile}`,
  }[kind];
}

function printFdt({ fields, derived }: NonNullable<FileData["fdt"]>): void {
  const hasNames = fields.some(({ longName }) => longName !== null);
  print();
  printIndented(
    ["LEVEL", "NAME", "LENGTH", "FORMAT", "OPTIONS", ...(hasNames ? ["LONG NAME"] : [])],
    fields.map(({ level, name, length, format, options, longName, ...marks }) => [
      ...[level, " ".repeat(level - 1) + name, format ? length : undefined, format],
      `${options.join(",")}${markOf(marks)}`.trim(),
      longName,
    ]),
  );
  if (derived.length > 0) print();
  for (const { definition, longName, ...marks } of derived)
    print(printable(`  ${definition}${markOf(marks)}${longName === null ? "" : ` ; ${longName}`}`));
}

function markOf({ deleted, descriptorDeleted }: { deleted: boolean; descriptorDeleted: boolean }): string {
  return deleted ? " (deleted)" : descriptorDeleted ? " (descriptor deleted)" : "";
}

function printIndented(headings: string[], rows: Cell[][]): void {
  print(formatTable(headings, rows).replace(/^/gm, "  "));
}
