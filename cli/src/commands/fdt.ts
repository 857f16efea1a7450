import type { NamedDescription } from "@inverta/fdt";
import type { Command } from "commander";
import { readDefinition, readFdtOrDdm } from "../fdt-file.ts";
import { fileOption, jsonOption } from "../options.ts";
import { print, printJson, printTable } from "../output.ts";

interface ShowOptions {
  ddm?: string;
  file?: number;
  name?: string;
  json: boolean;
}

export function register(program: Command): void {
  const file = fileOption().makeOptionMandatory(false);
  file.description = "of several DDMs, take the one for this file";
  program
    .command("fdt")
    .description("field definition tables, without a server")
    .command("show")
    .description("check an FDT or a DDM and list its fields")
    .argument("<path>", "an FDT in open-systems syntax, or a DDM")
    .option("--ddm <path>", "long names for the FDT: an NSD listing or a SYSTRANS file")
    .addOption(file)
    .option("--name <name>", "of several DDMs, take the one of this name")
    .addOption(jsonOption())
    .action(async (path: string, options: ShowOptions) => {
      const description = await describe(path, options);
      if (options.json) printJson(description);
      else printDescription(description);
    });
}

async function describe(path: string, options: ShowOptions): Promise<NamedDescription> {
  const { describeDdm, describeFdt, describeMerged } = await import("@inverta/fdt");
  if (options.ddm === undefined) {
    const read = await readFdtOrDdm(path, options);
    return "entries" in read ? describeDdm(read) : describeFdt(read);
  }
  const { fdt, merged } = await readDefinition(path, options.ddm, options);
  return merged ? describeMerged(fdt, merged) : describeFdt(fdt);
}

function printDescription({ fields, derived }: NamedDescription): void {
  const hasNames = fields.some(({ longName }) => longName !== null);
  printTable(
    ["LEVEL", "NAME", "LENGTH", "FORMAT", "OPTIONS", ...(hasNames ? ["LONG NAME", "NATURAL"] : [])],
    fields.map(({ level, name, length, format, options, longName, aliases = [], naturalFormat }) => [
      level,
      " ".repeat(level - 1) + name,
      format ? length : undefined,
      format,
      options.join(","),
      ...(hasNames ? [[longName, ...aliases].join(", "), naturalFormat] : []),
    ]),
  );
  if (derived.length > 0) print();
  for (const { name, kind, parents, definition, longName } of derived) {
    const statement =
      definition || `${name}: ${kind}${parents.length > 0 ? ` of ${parents.join(", ")}` : ""}`;
    print(longName === null ? statement : `${statement} ; ${longName}`);
  }
}
