// What the tests of layouts, sinks and generated files share.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { create, type MessageInitShape } from "@bufbuild/protobuf";
import { LayoutOptionsSchema } from "@inverta/api/postprocess/v1/layout";
import { type DdmEntry, formatDdm, parseFdt } from "@inverta/fdt";
import { FileLayout, moveToChunks, Naming, recordFromJson } from "@inverta/record";
import type { Flag } from "../modes.ts";
import type { Format, OccurrenceException, Row } from "./contract.ts";
import { openSink } from "./open-sink.ts";

export interface TestFile {
  readonly layout: FileLayout;
  readonly naming: Naming;
}

export interface Written {
  readonly data: Buffer;
  readonly text: string;
  /** The data too, by name. */
  readonly files: Readonly<Record<string, Buffer>>;
  readonly warnings: readonly string[];
  readonly exceptions: readonly OccurrenceException[];
  readonly surveys: number;
  readonly parts: number;
}

/** Blanks separate the definitions. A DDM entry is like `M 1 AB PHONES N 5.2`, with `-` for no type. */
export function fileOf(
  definitions: string,
  ddm: string[] = [],
  { version = 1, mainframe = false } = {},
): TestFile {
  const fdt = parseFdt(definitions.replaceAll(" ", "\n"));
  const layout = new FileLayout({
    fdt,
    version,
    edition: mainframe ? "mainframe" : "open",
    codePage: mainframe ? 37 : 819,
  });
  const entries = ddm.map((line) => {
    const [type, level, name, longName, format, size = "0"] = line.split(" ");
    const [length, decimals = 0] = size.split(".").map(Number);
    const rest = { line: 0, suppression: "", descriptor: "", remark: "", extras: [], sources: [] };
    return {
      ...rest,
      type: type === "-" ? "" : type,
      level: Number(level),
      name,
      longName,
      format,
      length,
      decimals,
    } as DdmEntry;
  });
  const listing = formatDdm({
    database: 1,
    file: 11,
    name: "TEST",
    type: "ADABAS",
    defaultSequence: "",
    entries,
  });
  return { layout, naming: Naming.of(fdt, ddm.length > 0 ? listing : "") };
}

/** A record is given as JSON. It is a store under the next ISN, unless it has the keys `flag` and `isn`. */
export function rowsOf({ layout, naming }: TestFile, records: readonly Record<string, unknown>[]): Row[] {
  return records.map(({ flag = "S", isn, ...json }, index) => {
    const record = recordFromJson(layout, json, { naming });
    return {
      flag: flag as Flag,
      isn: Number(isn ?? index + 1),
      sequence: index + 1,
      timeMicros: Date.UTC(2025, 1, 3, 4, 5, 6) * 1000,
      user: "PAYROLL",
      backout: false,
      layout,
      record,
      image: layout.compress(moveToChunks(layout.chunkedFields, record, [])),
    };
  });
}

export type Options = MessageInitShape<typeof LayoutOptionsSchema>;

export async function writeRows(
  format: Format,
  versions: TestFile[],
  rows: Row[],
  options: Options = {},
): Promise<Written> {
  const exceptions: OccurrenceException[] = [];
  let surveys = 0;
  const sink = await openSink({
    format,
    mode: "delta",
    database: 1,
    file: 11,
    layouts: new Map(versions.map(({ layout }) => [layout.version, layout])),
    namings: new Map(versions.map(({ layout, naming }) => [layout.version, naming])),
    options: create(LayoutOptionsSchema, options),
    async *survey() {
      surveys++;
      yield rows;
    },
    onException: (exception) => exceptions.push(exception),
  });
  const parts = [...sink.write(rows), ...sink.end()];
  const data = Buffer.concat(parts);
  const companions = sink.companions.map(({ name, bytes }) => [name, Buffer.from(bytes)]);
  const files = { [sink.dataName]: data, ...Object.fromEntries(companions) };
  return {
    data,
    text: data.toString(),
    files,
    warnings: sink.warnings,
    exceptions,
    surveys,
    parts: parts.length,
  };
}

export function write(
  format: Format,
  file: TestFile,
  records: Record<string, unknown>[],
  options: Options = {},
): Promise<Written> {
  return writeRows(format, [file], rowsOf(file, records), options);
}

export function saveTo(folder: string, { files }: Written): string {
  for (const [name, bytes] of Object.entries(files)) writeFileSync(join(folder, name), bytes);
  return folder;
}

/** A file with every kind of value, and names that SQL and COBOL would not take as they are. */
export function ledger(mainframe = false): TestFile {
  return fileOf(
    "1,AA,12,A 1,AB,5,P 1,AC,4,P 1,AD,7,P 1,AE,4,U,MU 1,AF,PE 2,AG,3,A 2,AH,4,P,MU " +
      "1,AI,20,W,NC 1,AJ,15,P,NC 1,AK,1,B 1,AL,8,G 1,AM,2,F 1,AN,2,B",
    [
      "- 1 AA SELECT A 12",
      "- 1 AB AMOUNT P 7.2",
      "- 1 AC DATE D 6",
      "- 1 AD TIME T 12",
      "M 1 AE A-VERY-LONG-NAME-FOR-THE-CODES-A N 4",
      "P 1 AF INCOME",
      "- 2 AG FLAG A 3",
      "M 2 AH BONUS# P 5.2",
      "- 1 AI NOTE U 10",
      "- 1 AJ A-VERY-LONG-NAME-FOR-THE-CODES-B P 25.4",
      "- 1 AK OPEN L 1",
    ],
    { mainframe },
  );
}

/** Skips visibly, unless the checks of the project demand the tool. */
export function requireTool(present: boolean, missing: string, skip: (note: string) => void): void {
  if (present) return;
  if (process.env.INVERTA_TEST_REQUIRE_TOOLS) throw new Error(missing);
  skip(missing);
}
