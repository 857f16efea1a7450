import type { MessageInitShape } from "@bufbuild/protobuf";
import type { LoadResponse, LoadStartSchema } from "@inverta/api/utilities/v1/utilities";
import type { Command } from "commander";
import { databaseOption, fileOption, jsonOption } from "../../options.ts";
import { print, printJson } from "../../output.ts";
import { openPlatform } from "../../platform.ts";
import { counted } from "../../progress.ts";
import { cipherCodeOf, cipherCodeOption } from "../../secret.ts";
import { loadRecords } from "../../utilities.ts";
import { addFormOptions, type FormFlags, formOf } from "./form-options.ts";
import { addIntakeOptions, type IntakeFlags, LocalIntake } from "./intake-options.ts";
import { withInput } from "./local-files.ts";

export type LoadFlags = FormFlags &
  IntakeFlags & {
    db: number;
    file: number;
    newIsns?: boolean;
    isnReuse?: boolean;
    test?: boolean;
    create?: boolean;
    name?: string;
    cipherCodeFile?: string;
    json: boolean;
  };

/** Those that a mass update has too. */
export function addLoadOptions(command: Command): Command {
  command
    .option("--new-isns", "assign new ISNs, whatever the input has")
    .option("--isn-reuse", "give unused ISNs to records without one (ISNREUSE; default: as the file says)")
    .option("--no-isn-reuse", "give them ISNs above the top ISN")
    .addOption(cipherCodeOption())
    .option("--test", "check the input, and change nothing (TEST)");
  return addFormOptions(addIntakeOptions(command).addOption(jsonOption()), "input");
}

export async function loadStart(
  flags: LoadFlags,
  intake: LocalIntake,
  path?: string,
): Promise<MessageInitShape<typeof LoadStartSchema>> {
  const { db: database, file, newIsns, isnReuse, test, create, name } = flags;
  return {
    database,
    file,
    newIsns,
    isnReuse,
    test,
    create,
    name,
    form: formOf(flags, "input", path),
    intake: intake.request,
    cipherCode: await cipherCodeOf(flags),
  };
}

/** The result comes out even if the rejects cannot be written, since the file has changed. */
export async function reportLoad(
  flags: LoadFlags,
  intake: LocalIntake,
  response: LoadResponse,
  summary: string,
): Promise<void> {
  const { db, file, test = false, json } = flags;
  const { recordsLoaded, recordsDeleted, topIsn, jobId, report } = response;
  let rest = {};
  try {
    rest = await intake.deliver(report);
  } finally {
    const [loaded, deleted] = [Number(recordsLoaded), Number(recordsDeleted)];
    if (json)
      printJson({ db, file, loaded, deleted, topIsn: Number(topIsn), job: Number(jobId), test, ...rest });
    else
      print(
        test
          ? `The test passed: ${counted(loaded, "record")} to add, ${deleted.toLocaleString("en-US")} to delete. Nothing was changed.`
          : summary,
      );
  }
}

async function load(path: string, flags: LoadFlags): Promise<void> {
  const intake = await LocalIntake.of(flags, path);
  const platform = await openPlatform();
  const response = await withInput(path, async (bytes) =>
    loadRecords(platform, await loadStart(flags, intake, path), bytes),
  );
  const summary = `Loaded ${counted(response.recordsLoaded, "record")} into file ${flags.file} of database ${flags.db}.`;
  await reportLoad(flags, intake, response, summary);
}

export function registerLoad(program: Command): void {
  const command = program
    .command("load")
    .description("add records to a file in bulk, all or none (ADALOD LOAD)")
    .argument("<path>", "JSON lines, CSV or another --format; - reads standard input")
    .addOption(databaseOption())
    .addOption(fileOption())
    .option("--create", "define the file by the FDT that compressed input carries")
    .option("--name <name>", "of that file, in place of the one in the input");
  addLoadOptions(command).action(load);
}
