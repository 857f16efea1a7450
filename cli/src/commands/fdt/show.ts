import type { FileParameters, NamedDescription } from "@inverta/fdt";
import type { Command } from "commander";
import { completeDefinition, readSourceFile, strictOption } from "../../fdt-file.ts";
import { fileOption, jsonOption } from "../../options.ts";
import { print, printJson, printTable } from "../../output.ts";

interface ShowOptions {
  ddm?: string;
  file?: number;
  name?: string;
  strict: boolean;
  json: boolean;
}

interface Shown extends NamedDescription {
  readonly dialect: string;
  readonly parameters?: FileParameters | undefined;
  readonly clashes?: readonly string[];
}

export function registerShow(fdt: Command): void {
  const file = fileOption().makeOptionMandatory(false);
  file.description = "of several definitions, take the one for this file";
  fdt
    .command("show")
    .description("check an FDT or a DDM and list its fields")
    .argument("<path>", "an FDT, ADACMP deck, ADAREP listing, FDU file, DDM, SYSTRANS file or Map")
    .option("--ddm <path>", "long names for the FDT: a listing, a SYSTRANS file or a Map")
    .addOption(file)
    .option("--name <name>", "of several definitions, take the one of this name")
    .addOption(strictOption())
    .addOption(jsonOption())
    .action(async (path: string, options: ShowOptions) => {
      const description = await describe(path, options);
      if (options.json) printJson(description);
      else printDescription(description);
    });
}

async function describe(path: string, options: ShowOptions): Promise<Shown> {
  const { describeDdm, describeFdt, describeMerged } = await import("@inverta/fdt");
  const isAlone = options.ddm === undefined;
  const source = await readSourceFile(path, { ...options, requiresName: isAlone });
  const { dialect } = source;
  if (isAlone && source.kind === "ddm") return { ...describeDdm(source.ddm), dialect };
  if (isAlone && source.kind === "parameters")
    return { fields: [], derived: [], dialect, parameters: source.parameters };
  const { fdt, merged } = await completeDefinition(path, source, options.ddm, {
    ...options,
    requiresName: true,
  });
  const { parameters } = fdt;
  if (!merged) return { ...describeFdt(fdt), dialect, parameters };
  return { ...describeMerged(fdt, merged), dialect, parameters, clashes: merged.clashes ?? [] };
}

function printDescription({ fields, derived, parameters = {} }: Shown): void {
  const given = Object.entries(parameters);
  if (given.length > 0) printTable(["PARAMETER", "VALUE"], given);
  if (fields.length === 0) return;
  if (given.length > 0) print();
  const hasNames = fields.some(({ longName }) => longName !== null);
  printTable(
    ["LEVEL", "NAME", "LENGTH", "FORMAT", "OPTIONS", ...(hasNames ? ["LONG NAME", "NATURAL"] : [])],
    fields.map(({ level, name, length, format, options, longName, aliases = [], naturalFormat, deleted }) => [
      level,
      " ".repeat(level - 1) + name,
      format ? length : undefined,
      format,
      options.join(",") + (deleted ? " (deleted)" : ""),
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
