import { type Command, Option } from "commander";
import { databaseOption, jsonOption } from "../../options.ts";
import { printJson } from "../../output.ts";
import { someFilesOption } from "./options.ts";
import type { ReportOptions } from "./report-data.ts";

export function registerReport(program: Command): void {
  program
    .command("report")
    .description("describe a database and its files (ADAREP, ADAFIN)")
    .addOption(databaseOption())
    .addOption(someFilesOption())
    .addOption(new Option("--no-files", "only the database (NOFILE)").conflicts("file"))
    .option("--no-fdt", "leave out the field definitions (NOFDT)")
    .option("--no-count", "count no records (NOCOUNT)")
    .addOption(
      new Option("--limit-count", "count only files whose top ISN is 1,000 or less (LIMCOUNT)").conflicts(
        "count",
      ),
    )
    .option("--checkpoints", "add the list of checkpoints (CPLIST)")
    .addOption(jsonOption())
    .action(async (options: ReportOptions & { json: boolean }) => {
      const [{ fetchReport }, { printReport }] = await Promise.all([
        import("./report-data.ts"),
        import("./report-text.ts"),
      ]);
      const report = await fetchReport(options);
      if (options.json) printJson(report);
      else printReport(report);
    });
}
