import type { MessageInitShape } from "@bufbuild/protobuf";
import type { FileChangeSchema } from "@inverta/api/nucleus/v1/file_change";
import type { Command } from "commander";
import { noWaitOption, reportJob } from "../jobs.ts";
import { nucleusOf } from "../nucleus.ts";
import { databaseOption, fileOption, jsonOption } from "../options.ts";
import { print, printJson } from "../output.ts";
import { openPlatform } from "../platform.ts";
import { printable } from "../terminal.ts";

export type Change = NonNullable<MessageInitShape<typeof FileChangeSchema>["kind"]>;

export interface ChangeOptions {
  db: number;
  file: number;
  json: boolean;
  wait?: boolean;
  dropUnique?: boolean;
}

export function fileCommand(files: Command, name: string, help: string): Command {
  return files
    .command(name)
    .description(help)
    .addOption(databaseOption())
    .addOption(fileOption())
    .addOption(jsonOption());
}

/** For a change that may need new inverted lists, and so run as a job. */
export function rebuildingCommand(files: Command, name: string, help: string): Command {
  return fileCommand(files, name, help)
    .option("--drop-unique", "if records share a value of a unique descriptor, drop its UQ rather than fail")
    .addOption(noWaitOption());
}

/** The nucleus makes the change at once, or says that it takes a job. */
export async function changeFile(
  { db, file, json, wait, dropUnique }: ChangeOptions,
  kind: Change,
): Promise<void> {
  const platform = await openPlatform();
  const change = { kind };
  const { needsRebuild, files, position, detail } = await (await nucleusOf(platform, db)).changeFile({
    file,
    change,
  });
  if (needsRebuild) {
    const [{ connectTo }, { RebuildService }] = await Promise.all([
      import("@inverta/service/client"),
      import("@inverta/api/utilities/v1/rebuild"),
    ]);
    const utilities = connectTo(RebuildService, platform.address("utilities"), platform.token);
    const { job } = await utilities.rebuildFile({
      database: db,
      file,
      change,
      dropUniqueOnConflict: dropUnique,
    });
    await reportJob(platform, job, { json, wait });
    return;
  }
  const changed = files.map(({ definition }) => ({
    file: definition?.file,
    fdtVersion: definition?.fdtVersion,
  }));
  const fdtVersion = changed.find((each) => each.file === file)?.fdtVersion;
  if (json) return printJson({ db, file, fdtVersion, position: String(position), detail, changed });
  for (const each of changed)
    print(
      printable(`File ${each.file} of database ${db}: ${detail}. Its FDT version is ${each.fdtVersion}.`),
    );
}
