import type { MovedFile } from "@inverta/api/utilities/v1/utilities";
import { type Command, Option } from "commander";
import { confirm, yesOption } from "../../confirm.ts";
import { noteMembersLeftOut } from "../../expanded-files.ts";
import { databaseOption, filesOption, jsonOption } from "../../options.ts";
import { note, print, printJson } from "../../output.ts";
import { openPlatform } from "../../platform.ts";
import { counted, withProgress } from "../../progress.ts";
import { printable } from "../../terminal.ts";
import { utilitiesOf, withUpload } from "../../utilities.ts";
import { refuseBinaryOnTerminal, withInput, withOutputs } from "./local-files.ts";

interface ExportFlags {
  db: number;
  file?: number[];
  json: boolean;
}

interface ImportFlags extends ExportFlags {
  as?: number[];
  name?: string;
  overwrite?: boolean;
  test?: boolean;
  yes: boolean;
}

function report(verb: string, moved: readonly MovedFile[], { db, json }: ExportFlags, rest: object): void {
  const files = moved.map(({ file, name, recordCount, topIsn }) => ({
    file,
    name,
    records: Number(recordCount),
    topIsn: Number(topIsn),
  }));
  if (json) printJson({ db, files, ...rest });
  else
    for (const { file, name, records } of files)
      print(`${verb} file ${file}, ${printable(name)}, with ${counted(records, "record")}.`);
}

async function exportFiles(path: string, flags: ExportFlags): Promise<void> {
  refuseBinaryOnTerminal(path, true);
  const platform = await openPlatform();
  if (flags.file) await noteMembersLeftOut(platform, flags.db, flags.file);
  const utilities = await utilitiesOf(platform);
  let records = 0;
  const last = await withOutputs([path], ([append]) =>
    withProgress(
      () => `Exported ${counted(records, "record")}…`,
      async () => {
        let end = { files: [] as MovedFile[], position: 0n, jobId: 0n };
        for await (const part of utilities.exportFiles({ database: flags.db, files: flags.file })) {
          await append?.(part.data);
          records += part.recordCount;
          end = part;
        }
        return end;
      },
    ),
  );
  if (path !== "-")
    report("Exported", last.files, flags, { position: String(last.position), job: Number(last.jobId) });
}

async function importFiles(path: string, flags: ImportFlags): Promise<void> {
  const { db, file: files, as: newFiles, name, overwrite, test = false } = flags;
  const utilities = await utilitiesOf(await openPlatform());
  if (overwrite && !test && !flags.yes)
    await confirm(`Replace files of database ${db}, with all their records?`);
  const start = { database: db, files, newFiles, name, overwrite, test };
  const response = await withInput(path, (bytes) =>
    withUpload(start, bytes, (messages) => utilities.importFiles(messages)),
  );
  const { warnings, jobId } = response;
  for (const line of warnings) note(`inverta: warning: ${line} (condition code 4)`);
  const rest = { job: Number(jobId), test, conditionCode: warnings.length > 0 ? 4 : 0, warnings };
  report(test ? "Checked" : "Imported", response.files, flags, rest);
}

export function registerExportAndImport(program: Command): void {
  const someFiles = (): Option => {
    const option = filesOption().makeOptionMandatory(false);
    option.description += " (default: all)";
    return option;
  };
  const newNumbers = new Option("--as <number>", "the number that it gets; several in the order of --file");
  newNumbers.parseArg = filesOption().parseArg;
  program
    .command("export")
    .description("write whole files, with their definitions, to a portable file (ADAORD RESTRUCTURE)")
    .argument("<path>", "the export; - is standard output")
    .addOption(databaseOption())
    .addOption(someFiles())
    .addOption(jsonOption())
    .action(exportFiles);
  program
    .command("import")
    .description("create or replace files from an export (ADAORD STORE)")
    .argument("<path>", "the export; - reads standard input")
    .addOption(databaseOption())
    .addOption(someFiles())
    .addOption(newNumbers)
    .option("--name <name>", "a new name, if one file is imported")
    .option("--overwrite", "replace files that exist (OVERWRITE)")
    .option("--test", "check the export, and change nothing (TEST)")
    .addOption(yesOption())
    .addOption(jsonOption())
    .action(importFiles);
}
