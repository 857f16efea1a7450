import { basename, extname } from "node:path";
import type { FileLayout, Naming } from "@inverta/record";
import { type Command, InvalidArgumentError, Option } from "commander";
import { UsageError } from "../failure.ts";
import { completeDefinition, readSourceFile } from "../fdt-file.ts";
import { nucleusOf } from "../nucleus.ts";
import { databaseOption, fileOption } from "../options.ts";
import { write } from "../output.ts";
import { openPlatform } from "../platform.ts";

interface TypesOptions {
  db: number;
  file?: number;
  fdt?: string;
  ddm?: string;
  edition: "open" | "mainframe";
  names?: "long" | "short";
  name?: string;
}

interface Described {
  name: string;
  layout: FileLayout;
  naming: Naming;
}

export function register(program: Command): void {
  program
    .command("types")
    .description("print a TypeScript type of a file's records, for the client library")
    .addOption(databaseOption())
    .addOption(fileOption().makeOptionMandatory(false))
    .option("--fdt <path>", "take the fields from this FDT, without a server")
    .option("--ddm <path>", "take the names from this DDM, without a server")
    .addOption(
      new Option("--edition <edition>", "without a server: the database's")
        .choices(["open", "mainframe"])
        .default("open"),
    )
    .addOption(
      new Option("--names <kind>", "short gives the FDT's names, even with a DDM").choices(["long", "short"]),
    )
    .option("--name <identifier>", "the type's name (default: from the file's)", identifier)
    .action(async (options: TypesOptions) => {
      const path = options.fdt ?? options.ddm;
      const { name, layout, naming } = await (path === undefined
        ? fromPlatform(options)
        : fromFiles(path, options));
      const [{ recordTypeSource }, { Naming }] = await Promise.all([
        import("@inverta/client/record-types"),
        import("@inverta/record"),
      ]);
      await write(
        recordTypeSource(
          options.name ?? typeName(name),
          layout,
          options.names === "short" ? Naming.short : naming,
        ),
      );
    });
}

/** A capital keeps it clear of TypeScript's own words. */
function identifier(text: string): string {
  if (/^[A-Z]\w*$/.test(text)) return text;
  throw new InvalidArgumentError("It must be a capital letter, then letters, digits and underscores.");
}

/** STAFF-FILE gives StaffFile. */
function typeName(fileName: string): string {
  const words = fileName.toLowerCase().match(/[a-z\d]+/g) ?? [];
  const name = words.map((word) => word.charAt(0).toUpperCase() + word.slice(1)).join("");
  return /^[A-Z]/.test(name) ? name : `File${name}`;
}

async function fromFiles(
  path: string,
  { fdt: fdtPath, ddm: ddmPath, file, edition }: TypesOptions,
): Promise<Described> {
  const { defaultCodePage, FileLayout, Naming } = await import("@inverta/record");
  const { withoutDeletedFields } = await import("@inverta/fdt");
  const choice = { file };
  const source = await readSourceFile(path, choice);
  const { ddm, merged, ...read } = await completeDefinition(path, source, fdtPath && ddmPath, choice);
  const fdt = withoutDeletedFields(read.fdt);
  return {
    name: ddm?.name || basename(path, extname(path)),
    layout: new FileLayout({ fdt, version: 1, edition, codePage: defaultCodePage(edition) }),
    naming: merged ? new Naming(fdt, merged) : Naming.short,
  };
}

async function fromPlatform({ db, file }: TypesOptions): Promise<Described> {
  if (file === undefined)
    throw new UsageError("give a file of the running platform with --file, or else --fdt or --ddm");
  const [{ Edition }, { parseFdt }, { FileLayout, Naming }] = await Promise.all([
    import("@inverta/api/catalog/v1/catalog"),
    import("@inverta/fdt"),
    import("@inverta/record"),
  ]);
  const { files } = await (await nucleusOf(await openPlatform(), db)).listFiles({});
  const definition = files.find((status) => status.definition?.file === file)?.definition;
  if (!definition) throw new Error(`database ${db} has no file ${file}`);
  const { name, ddm, fdtVersion: version, codePage } = definition;
  const fdt = parseFdt(definition.fdt);
  const edition = definition.edition === Edition.MAINFRAME ? "mainframe" : "open";
  return { name, layout: new FileLayout({ fdt, version, edition, codePage }), naming: Naming.of(fdt, ddm) };
}
