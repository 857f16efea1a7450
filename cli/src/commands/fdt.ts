import type { Command } from "commander";
import { readFdtFile } from "../fdt-file.ts";
import { jsonOption } from "../options.ts";
import { print, printJson, printTable } from "../output.ts";

export function register(program: Command): void {
  program
    .command("fdt")
    .description("field definition tables, without a server")
    .command("show")
    .description("check an FDT and list its fields")
    .argument("<path>", "an FDT in open-systems syntax")
    .addOption(jsonOption())
    .action(async (path: string, { json }: { json: boolean }) => {
      const [fdt, { describeFdt, formatFdt }] = await Promise.all([
        readFdtFile(path),
        import("@inverta/fdt"),
      ]);
      const description = describeFdt(fdt);
      if (json) return printJson(description);
      printTable(
        ["LEVEL", "NAME", "LENGTH", "FORMAT", "OPTIONS"],
        description.fields.map(({ level, name, length, format, options }) => [
          level,
          " ".repeat(level - 1) + name,
          format ? length : undefined,
          format,
          options.join(","),
        ]),
      );
      if (fdt.derived.length > 0) print(`\n${formatFdt({ fields: [], derived: fdt.derived }).trimEnd()}`);
    });
}
