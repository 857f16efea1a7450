import { type Command, Option } from "commander";
import { databaseOption, fileOption, jsonOption } from "../../options.ts";
import { print, printJson } from "../../output.ts";
import { addLayoutOptions } from "../../post/layout-options.ts";
import type { LayoutRun } from "../../post/layout-run.ts";
import { formats } from "../../post/profile-options.ts";
import { folderOption } from "./folder-option.ts";

export function registerLayout(post: Command): void {
  const command = post
    .command("layout")
    .description("write a layout and the files generated from it, from an FDT and a DDM alone")
    .addOption(databaseOption())
    .addOption(fileOption())
    .requiredOption("--fdt <path>", "the file's FDT, in any dialect")
    .option("--ddm <path>", "its DDM")
    .addOption(new Option("--format <format>", "how rows will be written").choices(formats).default("fixed"))
    .addOption(folderOption("--out", "where the files go").makeOptionMandatory())
    .addOption(jsonOption());
  addLayoutOptions(command.optionsGroup("Layout:")).action(async (flags: LayoutRun & { json: boolean }) => {
    const { writeLayout } = await import("../../post/layout-run.ts");
    const files = await writeLayout(flags);
    if (flags.json) printJson({ files });
    else for (const path of files) print(path);
  });
}
