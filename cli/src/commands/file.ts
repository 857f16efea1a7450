import type { Fdt } from "@inverta/fdt";
import { type Command, InvalidArgumentError } from "commander";
import { UsageError } from "../failure.ts";
import { completeDefinition, noteAll, readParameters, readSourceFile, strictOption } from "../fdt-file.ts";
import { nucleusOf } from "../nucleus.ts";
import { databaseOption, fileOption, jsonOption, wholeNumber } from "../options.ts";
import { print, printJson, printTable } from "../output.ts";
import { openPlatform } from "../platform.ts";
import { registerFileChanges } from "./file-changes.ts";

interface DefineOptions {
  db: number;
  file: number;
  name?: string;
  fdu?: string;
  strict: boolean;
  fdt?: string;
  ddm?: string;
  codePage?: number;
  isnReuse?: boolean;
  programRefresh?: boolean;
  systemFieldValues?: number;
  couple?: Coupling[];
  json: boolean;
}

interface Coupling {
  descriptor: string;
  otherFile: number;
  otherDescriptor: string;
}

const systemFieldValuesMax = 20;

function addCoupling(text: string, earlier: Coupling[] = []): Coupling[] {
  const [, descriptor, file, otherDescriptor] =
    /^([a-z][a-z\d])=(\d{1,5})\/([a-z][a-z\d])$/i.exec(text) ?? [];
  if (!descriptor || !otherDescriptor) {
    throw new InvalidArgumentError(
      "It must be a descriptor, the other file and its descriptor, as in AA=12/AC.",
    );
  }
  return [...earlier, { descriptor, otherFile: Number(file), otherDescriptor }];
}

/** A new file has no deleted fields, and no mainframe's exit runs here. */
function fdtForNewFile(path: string, fdt: Fdt, kept: Fdt): Fdt {
  const names = new Set([...kept.fields, ...kept.derived].map(({ name }) => name));
  const dropped = [...fdt.fields, ...fdt.derived].filter(({ name }) => !names.has(name));
  noteAll(
    path,
    dropped.map(({ name }) => `field ${name}: deleted in the original file, and left out`),
  );
  const derived = kept.derived.map((item) => {
    if (item.kind !== "collation" || item.exit === undefined) return item;
    const { exit, ...plain } = item;
    noteAll(path, [`field ${item.name}: Unicode's default order takes the place of collation exit ${exit}`]);
    return plain;
  });
  return { fields: kept.fields, derived };
}

async function define(options: DefineOptions): Promise<void> {
  const { db, file, codePage, couple, strict, json } = options;
  const path = options.fdt ?? options.ddm;
  if (path === undefined) throw new UsageError("give the file's fields with --fdt, --ddm or both");
  const { fileSettings, formatDdm, formatFdt, withoutDeletedFields } = await import("@inverta/fdt");
  const parameters = options.fdu === undefined ? {} : await readParameters(options.fdu);
  const choice = { file, name: options.name ?? parameters.NAME, strict };
  const source = await readSourceFile(path, choice);
  const { fdt, ddm } = await completeDefinition(path, source, options.fdt && options.ddm, choice);
  const settings = fileSettings({ ...fdt.parameters, ...parameters });
  const name = options.name ?? settings.name ?? ddm?.name;
  if (!name) throw new UsageError("give the file a name with --name");
  const fields = formatFdt(fdtForNewFile(path, fdt, withoutDeletedFields(fdt)));
  const nucleus = await nucleusOf(await openPlatform(), db);
  const { definition } = await nucleus.defineFile({
    file,
    name,
    codePage: codePage ?? settings.codePage,
    fdt: fields,
    ddm: ddm && formatDdm(ddm),
    parameters: {
      isnReuse: options.isnReuse ?? settings.isnReuse,
      programRefresh: options.programRefresh ?? settings.programRefresh,
      systemFieldValuesMax: options.systemFieldValues ?? settings.systemFieldValuesMax,
      couplings: couple,
    },
  });
  if (json) printJson({ db, file, name, fdtVersion: definition?.fdtVersion, codePage: definition?.codePage });
  else print(`Defined file ${file}, ${name}, in database ${db}.`);
}

export function register(program: Command): void {
  const files = program.command("file").description("the files of a database");

  files
    .command("define")
    .description("define an empty file")
    .addOption(databaseOption())
    .addOption(fileOption())
    .option(
      "--name <name>",
      "up to 32 letters, digits, hyphens and underscores (default: from the definitions)",
    )
    .option("--fdt <path>", "its field definition table (default: the fields of the DDM)")
    .option("--ddm <path>", "long names, decimals and dates: a listing, a SYSTRANS file or a Map")
    .option("--fdu <path>", "ADAFDU parameters, for the name, REUSE, SYFMAX and PGM_REFRESH")
    .addOption(strictOption())
    .option(
      "--code-page <number>",
      "for stored text (default: 819, or 37 in a mainframe database)",
      wholeNumber(1, 65_535),
    )
    .option("--isn-reuse", "give the ISNs of deleted records to new ones (ISNREUSE)")
    .option("--program-refresh", "let a program empty the file by E1 with ISN 0 (PGMREFRESH)")
    .option(
      "--system-field-values <count>",
      "how many values an MU system field keeps (SYFMAXUV; default: 1)",
      wholeNumber(1, systemFieldValuesMax),
    )
    .option(
      "--couple <AA=FILE/AB>",
      "couple to another file by a descriptor of each; repeatable",
      addCoupling,
    )
    .addOption(jsonOption())
    .action(define);

  registerFileChanges(files);

  files
    .command("list")
    .description("list the files")
    .addOption(databaseOption())
    .addOption(jsonOption())
    .action(async ({ db, json }: { db: number; json: boolean }) => {
      const response = await (await nucleusOf(await openPlatform(), db)).listFiles({});
      const rows = response.files.map(({ definition, topIsn }) => ({
        file: definition?.file,
        name: definition?.name,
        fdtVersion: definition?.fdtVersion,
        codePage: definition?.codePage,
        topIsn: Number(topIsn),
      }));
      if (json) printJson({ files: rows });
      else printTable(["FILE", "NAME", "FDT VERSION", "CODE PAGE", "TOP ISN"], rows.map(Object.values));
    });
}
