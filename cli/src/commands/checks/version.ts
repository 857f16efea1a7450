import type { Command } from "commander";
import { jsonOption } from "../../options.ts";
import { printJson, printTable } from "../../output.ts";
import { connectUtility } from "./connect.ts";

export function registerVersion(program: Command): void {
  program
    .command("version")
    .description("show the versions of the running platform, its schema and its formats (ADAZIN)")
    .addOption(jsonOption())
    .action(async ({ json }: { json: boolean }) => {
      const { ReportService } = await import("@inverta/api/utilities/v1/report");
      const { product, schema, formats, postgres, node } = await (
        await connectUtility(ReportService)
      ).getVersions({});
      const command = program.version();
      if (json) return printJson({ command, product, schema, formats, postgres, node });
      printTable(
        [],
        [
          ["This command", command],
          ["The platform", product],
          ["Schema", String(schema)],
          ...Object.entries(formats).map(([name, version]) => [`Format: ${name}`, String(version)]),
          ["PostgreSQL", postgres],
          ["Node", node],
        ],
      );
    });
}
