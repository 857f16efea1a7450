import { basename, extname } from "node:path";
import type { Fdt } from "@inverta/fdt";
import { type Command, Option } from "commander";
import { UsageError } from "../../failure.ts";
import {
  completeDefinition,
  type Definition,
  noteAll,
  readSourceFile,
  strictOption,
} from "../../fdt-file.ts";
import { nucleusOf } from "../../nucleus.ts";
import { databaseOption, fileOption } from "../../options.ts";
import { write } from "../../output.ts";
import { openPlatform } from "../../platform.ts";

const dialects = ["open-systems", "adacmp", "ddm"] as const;

interface WriteOptions {
  to: (typeof dialects)[number];
  db: number;
  file?: number;
  ddm?: string;
  strict: boolean;
}

export function registerWrite(fdt: Command): void {
  const file = fileOption().makeOptionMandatory(false);
  file.description = "a file of the running platform; with a path, the one to take of several";
  fdt
    .command("write")
    .alias("convert")
    .description("print a definition as an open-systems FDT, an ADACMP deck or a DDM listing")
    .argument("[path]", "an FDT or a DDM in any dialect (default: the definition of --file)")
    .addOption(new Option("--to <dialect>", "what to write").choices(dialects).default("open-systems"))
    .option("--ddm <path>", "long names for the FDT, to write a DDM with")
    .addOption(databaseOption())
    .addOption(file)
    .addOption(strictOption())
    .action(async (path: string | undefined, options: WriteOptions) => {
      await write(await (path === undefined ? fromPlatform(options) : fromPath(path, options)));
    });
}

async function fromPath(path: string, options: WriteOptions): Promise<string> {
  const { formatDdm } = await import("@inverta/fdt");
  const source = await readSourceFile(path, options);
  if (source.kind === "ddm" && options.to === "ddm" && options.ddm === undefined)
    return formatDdm(source.ddm);
  const definition = await completeDefinition(path, source, options.ddm, options);
  if (definition.isSeeded)
    noteAll(path, ["a DDM may omit, reorder and resize fields, so this FDT suits only a new file"]);
  const name = basename(path, extname(path))
    .toUpperCase()
    .replace(/[^A-Z\d_]+/g, "-");
  return format(definition, path, definition.ddm?.name || definition.fdt.parameters?.NAME || name, options);
}

async function fromPlatform(options: WriteOptions): Promise<string> {
  const { db, file } = options;
  if (file === undefined) throw new UsageError("give a path, or a file of the running platform with --file");
  const { mergeDdm, parseDdm, parseFdt } = await import("@inverta/fdt");
  const { files } = await (await nucleusOf(await openPlatform(), db)).listFiles({});
  const stored = files.find((status) => status.definition?.file === file)?.definition;
  if (!stored) throw new Error(`database ${db} has no file ${file}`);
  const label = `file ${file}`;
  const fdt = parseFdt(stored.fdt);
  const source = { kind: "fdt", dialect: "open-systems", fdt, notes: [] } as const;
  const definition =
    options.ddm === undefined && stored.ddm !== ""
      ? { fdt, merged: mergeDdm(parseDdm(stored.ddm), fdt) }
      : await completeDefinition(label, source, options.ddm, options);
  return format(definition, label, stored.name, options);
}

function notesForOpenSystems({ derived }: Fdt): string[] {
  return derived.flatMap((item) => {
    if (item.kind.endsWith("field"))
      return `field ${item.name}: only Inverta reads a ${item.kind} in this syntax`;
    const hasExit = item.kind === "collation" && item.exit !== undefined;
    return hasExit ? `field ${item.name}: the collation exit is only a comment; add a locale` : [];
  });
}

async function format(
  { fdt, ddm, merged }: Definition,
  label: string,
  name: string,
  options: WriteOptions,
): Promise<string> {
  const { ddmOfFdt, fileSettings, formatDdm, formatDeck, formatFdt, withoutDeletedFields } = await import(
    "@inverta/fdt"
  );
  if (options.to === "ddm") {
    const file = options.file ?? (ddm?.file || fileSettings(fdt.parameters).file) ?? 0;
    const header = { name, database: ddm?.database ?? options.db, file };
    return formatDdm(ddmOfFdt(withoutDeletedFields(fdt), header, merged));
  }
  const { text, notes } =
    options.to === "adacmp" ? formatDeck(fdt) : { text: formatFdt(fdt), notes: notesForOpenSystems(fdt) };
  noteAll(label, notes);
  return text;
}
