import type { Client } from "@connectrpc/connect";
import type { NucleusService } from "@inverta/api/nucleus/v1/nucleus";
import type { Command } from "commander";
import { readFdtFile } from "../fdt-file.ts";
import { databaseOption, fileOption, jsonOption, wholeNumber } from "../options.ts";
import { print, printJson, printTable } from "../output.ts";
import { openPlatform, type Platform } from "../platform.ts";

interface DefineOptions {
  db: number;
  file: number;
  name: string;
  fdt: string;
  codePage?: number;
  json: boolean;
}

export function register(program: Command): void {
  const files = program.command("file").description("the files of a database");

  files
    .command("define")
    .description("define an empty file")
    .addOption(databaseOption())
    .addOption(fileOption())
    .requiredOption("--name <name>", "up to 32 letters, digits, hyphens and underscores")
    .requiredOption("--fdt <path>", "its field definition table")
    .option(
      "--code-page <number>",
      "for stored text (default: 819, or 37 in a mainframe database)",
      wholeNumber(1, 65_535),
    )
    .addOption(jsonOption())
    .action(async ({ db, file, name, codePage, json, fdt: path }: DefineOptions) => {
      const [fdt, { formatFdt }] = await Promise.all([readFdtFile(path), import("@inverta/fdt")]);
      const nucleus = await nucleusOf(await openPlatform(), db);
      const { definition } = await nucleus.defineFile({ file, name, codePage, fdt: formatFdt(fdt) });
      if (json)
        printJson({ db, file, name, fdtVersion: definition?.fdtVersion, codePage: definition?.codePage });
      else print(`Defined file ${file}, ${name}, in database ${db}.`);
    });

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

export async function nucleusOf(platform: Platform, db: number): Promise<Client<typeof NucleusService>> {
  const [{ connectTo }, api] = await Promise.all([
    import("@inverta/service/client"),
    import("@inverta/api/nucleus/v1/nucleus"),
  ]);
  return connectTo(api.NucleusService, platform.address("nucleus", db), platform.token);
}
