import type { Command } from "commander";
import { confirm, yesOption } from "../confirm.ts";
import { readDdm } from "../fdt-file.ts";
import { nucleusOf } from "../nucleus.ts";
import { databaseOption, fileOption, jsonOption } from "../options.ts";
import { print, printJson } from "../output.ts";
import { openPlatform } from "../platform.ts";

interface Options {
  db: number;
  file: number;
  json: boolean;
}

async function addField(
  definitions: string[],
  { db, file, ddm: ddmPath, json }: Options & { ddm?: string },
): Promise<void> {
  const { formatDdm } = await import("@inverta/fdt");
  const ddm = ddmPath === undefined ? undefined : formatDdm(await readDdm(ddmPath, { file }));
  const nucleus = await nucleusOf(await openPlatform(), db);
  const { definition, position } = await nucleus.addFields({ file, fields: definitions.join("\n"), ddm });
  const fdtVersion = definition?.fdtVersion;
  if (json) printJson({ db, file, fdtVersion, position: String(position) });
  else print(`File ${file} of database ${db} now has FDT version ${fdtVersion}.`);
}

const removals = [
  {
    name: "refresh",
    help: "remove all records of a file (REFRESH)",
    call: "refreshFile",
    ask: "Empty",
    done: "Emptied",
  },
  {
    name: "delete",
    help: "remove a file with its records (DELETE)",
    call: "deleteFile",
    ask: "Delete",
    done: "Deleted",
  },
] as const;

export function registerFileChanges(files: Command): void {
  files
    .command("add-field")
    .description("append fields to a file's FDT (NEWFIELD)")
    .argument("<definition...>", "as in an FDT, such as 1,BA,20,A,NU")
    .addOption(databaseOption())
    .addOption(fileOption())
    .option("--ddm <path>", "a DDM in place of the file's own, to name the new fields")
    .addOption(jsonOption())
    .action(addField);

  for (const { name, help, call, ask, done } of removals) {
    files
      .command(name)
      .description(help)
      .addOption(databaseOption())
      .addOption(fileOption())
      .addOption(yesOption())
      .addOption(jsonOption())
      .action(async ({ db, file, yes, json }: Options & { yes: boolean }) => {
        const nucleus = await nucleusOf(await openPlatform(), db);
        if (!yes) await confirm(`${ask} file ${file} of database ${db}, losing its records?`);
        const { position } = await nucleus[call]({ file });
        if (json) printJson({ db, file, position: String(position) });
        else print(`${done} file ${file} of database ${db}.`);
      });
  }
}
