// The commands that change a file's FDT or DDM.
import type { Command } from "commander";
import { confirm, yesOption } from "../confirm.ts";
import { UsageError } from "../failure.ts";
import { readDdm } from "../fdt-file.ts";
import { wholeNumber } from "../options.ts";
import { type ChangeOptions, changeFile, fileCommand, rebuildingCommand } from "./file-change-command.ts";

interface FieldOptions extends ChangeOptions {
  length?: number;
  format?: string;
  set?: string[];
  drop?: string[];
}

const byName = [
  ["delete-field", "deleteFields", "hide fields or groups, and keep their values (DELFN)"],
  ["undelete-field", "undeleteFields", "show deleted fields again (UNDELFN)"],
  [
    "delete-descriptor",
    "deleteDescriptors",
    "bar descriptors from searches, and keep their indexes up (DELDE)",
  ],
  ["undelete-descriptor", "undeleteDescriptors", "allow deleted descriptors again (UNDELDE)"],
  ["drop-constraint", "dropConstraints", "drop referential constraints (ADADBM DROP_REFINT)"],
] as const;

function addWords(text: string, earlier: string[] = []): string[] {
  return [...earlier, ...text.split(",").map((word) => word.trim())];
}

async function listingOf(path: string, file: number): Promise<string> {
  const { formatDdm } = await import("@inverta/fdt");
  return formatDdm(await readDdm(path, { file }));
}

export function registerFileFields(files: Command): void {
  rebuildingCommand(files, "add-field", "append fields, subfields or superfields to a file's FDT (NEWFIELD)")
    .argument("<definition...>", "as in an FDT, such as 1,BA,20,A,NU")
    .option("--ddm <path>", "a DDM in place of the file's own, to name the new fields")
    .action(async (lines: string[], options: ChangeOptions & { ddm?: string }) => {
      const ddm = options.ddm === undefined ? undefined : await listingOf(options.ddm, options.file);
      await changeFile(options, { case: "addFields", value: { definitions: lines.join("\n"), ddm } });
    });

  rebuildingCommand(files, "change-field", "change a field's length, format or options (CHANGE)")
    .argument("<name>", "its short name")
    .option("--length <bytes>", "its standard length", wholeNumber(0, 65_535))
    .option("--format <letter>", "P, for a field of format U")
    .option("--set <options>", "of LA, NB, NC, NV, TZ, UQ, XI and DT=E(MASK)", addWords)
    .option("--drop <options>", "of DT, NC, NN, NV, TZ, UQ and XI", addWords)
    .action((name: string, options: FieldOptions) => {
      const { length, format, set: setOptions, drop: dropOptions } = options;
      if ((length ?? format ?? setOptions ?? dropOptions) === undefined)
        throw new UsageError("say what to change, with --length, --format, --set or --drop");
      return changeFile(options, {
        case: "changeField",
        value: { name, length, format, setOptions, dropOptions },
      });
    });

  for (const [name, kind, help] of byName) {
    fileCommand(files, name, help)
      .argument("<name...>", "short names", addWords)
      .action((names: string[], options: ChangeOptions) =>
        changeFile(options, { case: kind, value: { names } }),
      );
  }

  rebuildingCommand(files, "invert", "make descriptors while users update (ADAINV INVERT, ONLINVERT)")
    .argument(
      "<descriptor...>",
      "a field with options, as in AE or AE,UQ, or as in an FDT: S1=AA(1,4),AB(1,2)",
    )
    .action((names: string[], options: ChangeOptions) =>
      changeFile(options, { case: "invert", value: { names } }),
    );

  rebuildingCommand(files, "release", "drop descriptors with their indexes (RELEASE)")
    .argument("<name...>", "short names", addWords)
    .addOption(yesOption())
    .action(async (names: string[], options: ChangeOptions & { yes: boolean }) => {
      if (!options.yes) await confirm(`Drop the indexes of ${names.join(", ")} in file ${options.file}?`);
      await changeFile(options, { case: "release", value: { names } });
    });

  fileCommand(
    files,
    "add-constraint",
    "add referential constraints, if the records obey them (ADADBM DEFINE_REFINT)",
  )
    .argument("<definition...>", "as in an FDT, such as RC=REFINT(AC,11,AA/DX,UX)")
    .action((lines: string[], options: ChangeOptions) =>
      changeFile(options, { case: "addConstraints", value: lines.join("\n") }),
    );

  fileCommand(files, "attach-ddm", "give a file other long names, decimals and dates")
    .argument("[path]", "a listing, a SYSTRANS file or a Map")
    .option("--remove", "leave the file without a DDM")
    .action(async (path: string | undefined, options: ChangeOptions & { remove?: boolean }) => {
      if ((path === undefined) !== Boolean(options.remove))
        throw new UsageError("give either a DDM or --remove");
      const value = path === undefined ? "" : await listingOf(path, options.file);
      await changeFile(options, { case: "attachDdm", value });
    });
}
