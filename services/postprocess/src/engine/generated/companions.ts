import { GeneratedKind } from "@inverta/api/postprocess/v1/layout";
import { InputError } from "@inverta/encoding";
import type { Column } from "../layout/columns.ts";
import type { Format, OutputLayout } from "../layout/model.ts";
import { copybook } from "./copybook.ts";
import { dsx } from "./dsx.ts";
import { frozenOptions } from "./frozen-options.ts";
import { layoutListing } from "./layout-listing.ts";
import { outputDdm } from "./output-ddm.ts";
import type { GeneratedText } from "./sql/load-plan.ts";
import { oracleFiles } from "./sql/oracle.ts";
import { postgresqlFiles } from "./sql/postgresql.ts";
import { sqlServerFiles } from "./sql/sqlserver.ts";

/** A file that describes or loads the data. */
export interface CompanionFile {
  /** Such as `11.layout`. */
  readonly name: string;
  readonly bytes: Uint8Array;
}

type Write<Result> = (layout: OutputLayout, columns: readonly Column[]) => Result;

interface Generator {
  readonly what: string;
  readonly formats: readonly Format[];
  /** It feeds a loader, which needs converted values with their exact text. */
  readonly loads: boolean;
  readonly write: Write<GeneratedText[]>;
}

function single(ending: string, write: Write<string>): Write<GeneratedText[]> {
  return (layout, columns) => [{ ending, text: write(layout, columns) }];
}

const flat: Format[] = ["fixed", "csv"];
const generators = new Map<GeneratedKind, Generator>([
  [
    GeneratedKind.COBOL,
    { what: "a copybook", formats: ["fixed"], loads: false, write: single("cpy", copybook) },
  ],
  [GeneratedKind.DDM, { what: "a DDM", formats: ["fixed"], loads: false, write: single("ddm", outputDdm) }],
  [GeneratedKind.DSX, { what: "a DSX file", formats: flat, loads: true, write: single("dsx", dsx) }],
  [GeneratedKind.ORACLE, { what: "Oracle's scripts", formats: flat, loads: true, write: oracleFiles }],
  [
    GeneratedKind.SQLSERVER,
    { what: "SQL Server's scripts", formats: ["fixed"], loads: true, write: sqlServerFiles },
  ],
  [
    GeneratedKind.POSTGRESQL,
    { what: "PostgreSQL's scripts", formats: flat, loads: true, write: postgresqlFiles },
  ],
  [
    GeneratedKind.OPTIONS,
    {
      what: "options",
      formats: [...flat, "jsonl", "parquet"],
      loads: false,
      write: single("layout.json", frozenOptions),
    },
  ],
]);

function generatorsOf({ options, format }: OutputLayout): Generator[] {
  return [...new Set(options.generate)].map((kind) => {
    const generator = generators.get(kind);
    if (!generator) throw new InputError(`there is no kind of generated file with the number ${kind}`);
    const { what, formats, loads } = generator;
    if (!formats.includes(format))
      throw new InputError(`to generate ${what}, the format must be ${formats.join(" or ")}`);
    if (loads && (options.native || options.spreadsheetSafe))
      throw new InputError(`to generate ${what}, the values must be neither native nor spreadsheet-safe`);
    return generator;
  });
}

/** Refuses what can be refused before the rows are surveyed. */
export function checkGenerated(layout: OutputLayout): void {
  generatorsOf(layout);
}

export function companionFiles(layout: OutputLayout, columns: readonly Column[]): CompanionFile[] {
  const writers = generatorsOf(layout).map(({ write }) => write);
  if (layout.format === "fixed") writers.unshift(single("layout", layoutListing));
  return writers
    .flatMap((write) => write(layout, columns))
    .map(({ ending, text }) => ({ name: `${layout.name}.${ending}`, bytes: Buffer.from(text) }));
}
