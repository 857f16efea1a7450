// The commands that change a file as a whole.
import type { Command } from "commander";
import { confirm, yesOption } from "../confirm.ts";
import { UsageError } from "../failure.ts";
import { nucleusOf } from "../nucleus.ts";
import { wholeNumber } from "../options.ts";
import { print, printJson } from "../output.ts";
import { openPlatform } from "../platform.ts";
import { type ChangeOptions, changeFile, fileCommand, rebuildingCommand } from "./file-change-command.ts";
import {
  type Coupling,
  givenParameters,
  type ParameterOptions,
  parameterOptions,
  parseCoupling,
} from "./file-options.ts";

const fileNumber = wholeNumber(1, 32_000);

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
    help: "remove a file with its records, or an expanded file by its anchor; its FDTs are kept (DELETE, KEEPFDT)",
    call: "deleteFile",
    ask: "Delete",
    done: "Deleted",
  },
] as const;

export function registerFileChanges(files: Command): void {
  rebuildingCommand(
    files,
    "reinvert",
    "build all indexes again from the records, while users update (ADAINV REINVERT)",
  ).action((options: ChangeOptions) => changeFile(options, { case: "reinvert", value: {} }));

  rebuildingCommand(
    files,
    "reorder",
    "compact records and indexes while users update (REORFILE, ONLREORFILE)",
  ).action((options: ChangeOptions) => changeFile(options, { case: "reorder", value: {} }));

  const set = rebuildingCommand(files, "set", "change a file's parameters (MODFCB, ISNREUSE, ENCODEF)");
  for (const option of parameterOptions(true)) set.addOption(option);
  set
    .option(
      "--code-page <number>",
      "the one that stored text is in; no byte is converted (FACODE)",
      wholeNumber(1, 65_535),
    )
    .action((options: ChangeOptions & ParameterOptions & { codePage?: number }) => {
      const value = { ...givenParameters(options), ...(options.codePage && { codePage: options.codePage }) };
      if (Object.keys(value).length === 0) throw new UsageError("give a parameter to change");
      return changeFile(options, { case: "setParameters", value });
    });

  fileCommand(files, "rename", "give a file another name (RENAME)")
    .argument("<name>", "up to 32 letters, digits, hyphens and underscores")
    .action((value: string, options: ChangeOptions) => changeFile(options, { case: "rename", value }));

  rebuildingCommand(files, "renumber", "give a file another number (RENUMBER)")
    .argument("<number>", "a free one", fileNumber)
    .action((value: number, options: ChangeOptions) => changeFile(options, { case: "renumber", value }));

  fileCommand(files, "couple", "couple a file to another (ADAINV COUPLE)")
    .argument("<AA=FILE/AB>", "a descriptor, the other file and its descriptor", parseCoupling)
    .action((value: Coupling, options: ChangeOptions) => changeFile(options, { case: "couple", value }));

  fileCommand(files, "uncouple", "remove the coupling of two files (UNCOUPLE)")
    .argument("<other-file>", "the other file's number", fileNumber)
    .action((value: number, options: ChangeOptions) => changeFile(options, { case: "uncouple", value }));

  fileCommand(files, "join-chain", "make a file a member of an expanded file (EXPFILE INSERT)")
    .requiredOption("--anchor <number>", "the member with the lowest ISNs", fileNumber)
    .action((options: ChangeOptions & { anchor: number }) =>
      changeFile(options, { case: "joinChain", value: options.anchor }),
    );

  fileCommand(files, "leave-chain", "take a file out of its expanded file (EXPFILE REMOVE)").action(
    (options: ChangeOptions) => changeFile(options, { case: "leaveChain", value: {} }),
  );

  for (const { name, help, call, ask, done } of removals) {
    fileCommand(files, name, help)
      .addOption(yesOption())
      .action(async ({ db, file, yes, json }: ChangeOptions & { yes: boolean }) => {
        const nucleus = await nucleusOf(await openPlatform(), db);
        const all = name === "delete" ? (await nucleus.listFiles({})).files : [];
        const members = all.filter(({ parameters }) => parameters?.expandedAnchor === file);
        const numbers = members.map(({ definition }) => definition?.file);
        const what =
          numbers.length > 1 ? `expanded file ${file} (files ${numbers.join(", ")})` : `file ${file}`;
        if (!yes) await confirm(`${ask} ${what} of database ${db}, losing its records?`);
        const { position } = await nucleus[call]({ file });
        if (json) printJson({ db, file, position: String(position) });
        else print(`${done} ${what} of database ${db}.`);
      });
  }
}
