import type { FileDefinition } from "@inverta/api/catalog/v1/catalog";
import type { InputReport } from "@inverta/api/utilities/v1/utilities";
import type { Conversion } from "@inverta/utilities/formats";
import { type Command, Option } from "commander";
import { UsageError } from "../../failure.ts";
import { completeDefinition, readSourceFile } from "../../fdt-file.ts";
import { databaseOption, fileOption, jsonOption, wholeNumber } from "../../options.ts";
import { print, printJson } from "../../output.ts";
import { openPlatform } from "../../platform.ts";
import { counted, withProgress } from "../../progress.ts";
import { utilitiesOf, withUpload } from "../../utilities.ts";
import { addFormOptions, type FormFlags, formOf, isBinary } from "./form-options.ts";
import { addIntakeOptions, type IntakeFlags, LocalIntake } from "./intake-options.ts";
import { outOption, refuseBinaryOnTerminal, withInput, withOutputs } from "./local-files.ts";

type Flags = FormFlags & IntakeFlags & { out: string; json: boolean };
type CompressFlags = Flags & {
  db: number;
  file?: number;
  fdt?: string;
  ddm?: string;
  edition?: string;
  fileCodePage?: number;
};

interface Part {
  data: Uint8Array;
  recordCount: number;
}

type Convert = (
  bytes: AsyncIterable<Uint8Array>,
  onPart: (part: Part) => Promise<void>,
) => Promise<InputReport | undefined>;

async function run(path: string, { out, json }: Flags, intake: LocalIntake, convert: Convert): Promise<void> {
  let written = 0;
  const report = await withInput(path, (bytes) =>
    withOutputs([out], ([append]) =>
      withProgress(
        () => `Wrote ${counted(written, "record")}…`,
        () =>
          convert(bytes, async ({ data, recordCount }) => {
            await append?.(data);
            written += recordCount;
          }),
      ),
    ),
  );
  const rest = await intake.deliver(report);
  if (out === "-") return;
  if (json) printJson({ written, ...rest });
  else print(`Wrote ${counted(written, "record")} to ${out}.`);
}

/** The service's own engine, with no server. */
function locally(open: (bytes: AsyncIterable<Uint8Array>) => Promise<Conversion>): Convert {
  return async (bytes, onPart) => {
    const { parts, intake } = await open(bytes);
    try {
      for await (const part of parts) await onPart(part);
    } catch (error) {
      throw intake.explain(error);
    }
    return intake.report();
  };
}

/** An ADACMP deck also describes its input. Flags come first. */
async function readLocalDefinition(
  flags: CompressFlags,
  path: string,
): Promise<{ definition: FileDefinition; deck: FormFlags }> {
  const [{ create }, api, { fileSettings, formatDdm, formatFdt }] = await Promise.all([
    import("@bufbuild/protobuf"),
    import("@inverta/api/catalog/v1/catalog"),
    import("@inverta/fdt"),
  ]);
  const { fdt, ddm } = await completeDefinition(
    path,
    await readSourceFile(path, {}),
    flags.fdt && flags.ddm,
    {},
  );
  const settings = fileSettings(fdt.parameters);
  const isMainframe = (flags.edition ?? flags.format) === "mainframe";
  const definition = create(api.FileDefinitionSchema, {
    file: settings.file,
    name: settings.name ?? ddm?.name,
    fdt: formatFdt({ fields: fdt.fields, derived: fdt.derived }),
    ddm: ddm && formatDdm(ddm),
    edition: isMainframe ? api.Edition.MAINFRAME : api.Edition.OPEN,
    codePage:
      flags.fileCodePage ??
      settings.codePage ??
      (isMainframe ? (flags.codePage as number | undefined) : undefined),
  });
  if (flags.format !== "mainframe" && flags.format !== "open-systems") return { definition, deck: {} };
  const { architecture, countBytes, timeZone, daylight } = settings;
  const deck: FormFlags = {
    ...{ countBytes, timeZone, daylight, withIsn: settings.userIsn, formatBuffer: settings.format },
    codePage:
      settings.inputCodePage ?? (architecture === undefined ? undefined : architecture & 2 ? 37 : 819),
    wideCodePage: settings.inputWideCodePage,
    byteOrder: architecture === undefined ? undefined : architecture & 1 ? "little" : "big",
  };
  return { definition, deck };
}

async function compress(path: string, flags: CompressFlags): Promise<void> {
  const { db: database, file } = flags;
  const definitionPath = flags.fdt ?? flags.ddm;
  if ((file === undefined) === (definitionPath === undefined))
    throw new UsageError("give either --fdt or --file");
  refuseBinaryOnTerminal(flags.out, true);
  const intake = await LocalIntake.of(flags, path);
  if (definitionPath !== undefined) {
    const engine = await import("@inverta/utilities/formats");
    const { definition, deck } = await readLocalDefinition(flags, definitionPath);
    const request = { form: formOf({ ...deck, ...flags }, "input", path), intake: intake.request };
    return run(
      path,
      flags,
      intake,
      locally((bytes) => engine.compress(definition, request, bytes)),
    );
  }
  const utilities = await utilitiesOf(await openPlatform());
  const start = { database, file, form: formOf(flags, "input", path), intake: intake.request };
  return run(path, flags, intake, (bytes, onPart) =>
    withUpload(start, bytes, async (messages) => {
      let report: InputReport | undefined;
      for await (const part of utilities.compress(messages)) {
        await onPart(part);
        ({ report } = part);
      }
      return report;
    }),
  );
}

async function decompress(path: string, flags: Flags): Promise<void> {
  const form = formOf(flags, "output", flags.out);
  refuseBinaryOnTerminal(flags.out, isBinary(form));
  const intake = await LocalIntake.of(flags, path, true);
  const engine = await import("@inverta/utilities/formats");
  await run(
    path,
    flags,
    intake,
    locally((bytes) => engine.decompress({ form, intake: intake.request }, bytes)),
  );
}

export function registerConversions(program: Command): void {
  const compressing = program
    .command("compress")
    .description("check records and write them in the load format, which carries their FDT (ADACMP COMPRESS)")
    .argument("<path>", "the records, as for load")
    .option("--fdt <path>", "their FDT; no server is needed")
    .option("--ddm <path>", "their DDM, for long names, decimals and dates")
    .addOption(
      new Option("--edition <edition>", "of the file to be (default: mainframe for that format)").choices([
        "open",
        "mainframe",
      ]),
    )
    .option("--file-code-page <number>", "in which it stores text (FACODE)", wholeNumber(1, 65_535))
    .addOption(databaseOption())
    .addOption(fileOption().makeOptionMandatory(false).conflicts(["edition", "fileCodePage"]))
    .addOption(outOption());
  addFormOptions(addIntakeOptions(compressing).addOption(jsonOption()), "input").action(compress);
  const decompressing = program
    .command("decompress")
    .description(
      "write the load format's records in another format, with no server (ADACMP DECOMPRESS, ADADCU)",
    )
    .argument("<path>", "what compress, or unload --format compressed, wrote; - reads standard input")
    .addOption(outOption());
  addFormOptions(addIntakeOptions(decompressing).addOption(jsonOption()), "output").action(decompress);
}
