import type { Command } from "commander";
import { UsageError } from "../failure.ts";
import { completeDefinition, noteAll, readParameters, readSourceFile, strictOption } from "../fdt-file.ts";
import { nucleusOf } from "../nucleus.ts";
import { databaseOption, fileOption, jsonOption, wholeNumber } from "../options.ts";
import { print, printJson, printTable } from "../output.ts";
import { openPlatform } from "../platform.ts";
import { cipherCodeOf, cipherCodeOption } from "../secret.ts";
import { registerFileChanges } from "./file-changes.ts";
import { registerFileFields } from "./file-fields.ts";
import { registerFileHistory } from "./file-history.ts";
import {
  type Coupling,
  givenParameters,
  type ParameterOptions,
  parameterOptions,
  parseCoupling,
} from "./file-options.ts";

interface DefineOptions extends ParameterOptions {
  db: number;
  file: number;
  name?: string;
  fdu?: string;
  strict: boolean;
  fdt?: string;
  ddm?: string;
  codePage?: number;
  ownerIdLength?: number;
  ciphered?: boolean;
  cipherCodeFile?: string;
  anchor?: number;
  couple?: Coupling[];
  json: boolean;
}

async function define(options: DefineOptions): Promise<void> {
  const { db, file, codePage, couple, strict, json } = options;
  const path = options.fdt ?? options.ddm;
  if (path === undefined) throw new UsageError("give the file's fields with --fdt, --ddm or both");
  const { fdtForNewFile, fileSettings, formatDdm, formatFdt, ignoredParameters } = await import(
    "@inverta/fdt"
  );
  const parameters = options.fdu === undefined ? {} : await readParameters(options.fdu);
  if (options.fdu !== undefined) noteAll(options.fdu, ignoredParameters(parameters));
  const ciphered = options.ciphered || options.cipherCodeFile !== undefined || "CIPHER" in parameters;
  const code = ciphered ? await cipherCodeOf(options) : "";
  if (ciphered && !code)
    throw new UsageError("a ciphered file needs its code, in INVERTA_CIPHER_CODE or --cipher-code-file");
  const choice = { file, name: options.name ?? parameters.NAME, strict };
  const source = await readSourceFile(path, choice);
  const { fdt, ddm } = await completeDefinition(path, source, options.fdt && options.ddm, choice);
  const settings = fileSettings({ ...fdt.parameters, ...parameters });
  const name = options.name ?? settings.name ?? ddm?.name;
  if (!name) throw new UsageError("give the file a name with --name");
  const fresh = fdtForNewFile(fdt);
  noteAll(path, fresh.notes);
  const nucleus = await nucleusOf(await openPlatform(), db);
  const { definition } = await nucleus.defineFile({
    file,
    name,
    codePage: codePage ?? settings.codePage,
    fdt: formatFdt(fresh.fdt),
    ddm: ddm && formatDdm(ddm),
    parameters: {
      ...givenParameters({ ...settings, systemFieldValues: settings.systemFieldValuesMax }),
      ...givenParameters(options),
      ownerIdLength: options.ownerIdLength ?? settings.ownerIdLength,
      expandedAnchor: options.anchor ?? settings.expandedAnchor,
      couplings: couple,
      cipherCheck: code && (await (await import("@inverta/record")).CipherKey.newCheck(code)),
    },
  });
  if (json) printJson({ db, file, name, fdtVersion: definition?.fdtVersion, codePage: definition?.codePage });
  else print(`Defined file ${file}, ${name}, in database ${db}.`);
}

export function register(program: Command): void {
  const files = program.command("file").description("the files of a database");

  const defining = files
    .command("define")
    .description("define an empty file (ADAFDU)")
    .addOption(databaseOption())
    .addOption(fileOption())
    .option(
      "--name <name>",
      "up to 32 letters, digits, hyphens and underscores (default: from the definitions)",
    )
    .option("--fdt <path>", "its field definition table (default: the fields of the DDM)")
    .option("--ddm <path>", "long names, decimals and dates: a listing, a SYSTRANS file or a Map")
    .option("--fdu <path>", "ADAFDU or ADALOD parameters, which options override")
    .addOption(strictOption())
    .option(
      "--code-page <number>",
      "for stored text (default: 819, or 37 in a mainframe database)",
      wholeNumber(1, 65_535),
    )
    .option("--ciphered", "encrypt its records under a cipher code (CIPHER)")
    .addOption(cipherCodeOption())
    .option("--owner-id-length <bytes>", "make it a multiclient file (LOWNERID)", wholeNumber(0, 8))
    .option(
      "--anchor <number>",
      "the anchor of the expanded file that it joins or starts (ANCHOR)",
      wholeNumber(1, 32_000),
    )
    .option(
      "--couple <AA=FILE/AB>",
      "couple to another file by a descriptor of each; repeatable",
      (text: string, earlier: Coupling[] = []) => [...earlier, parseCoupling(text)],
    );
  for (const option of parameterOptions(false)) defining.addOption(option);
  defining.addOption(jsonOption()).action(define);

  registerFileFields(files);
  registerFileHistory(files);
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
