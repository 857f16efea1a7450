// The flags with which `post run` reads files instead of the log.
import { existsSync } from "node:fs";
import { join } from "node:path";
import type { InputDefinition, InputOptions } from "@inverta/postprocess/engine";
import type { InputFormat, InputFraming } from "@inverta/sequential";
import { type Command, Option } from "commander";
import { parseTime } from "../commands/log/units.ts";
import { UsageError } from "../failure.ts";
import { wholeNumber } from "../options.ts";
import { note } from "../output.ts";

export interface InputFlags {
  input?: string[];
  inputFormat?: InputFormat;
  inputFraming?: InputFraming;
  recordLength?: number;
  fdt?: string[];
  ddm?: string[];
  codePage?: number;
  wideCodePage?: number;
  byteOrder?: "big" | "little";
  countBytes?: number;
  alwaysCounts?: boolean;
  nullIndicators?: boolean;
  deletedFields?: boolean;
  maxRejects?: number;
  rejectFile?: string;
}

/** What the rest of the command has chosen. */
export interface InputContext {
  /** 0 if none was chosen. */
  readonly database: number;
  readonly files: readonly number[];
  /** The folder of the outputs, where the reject file goes unless it is named. */
  readonly out?: string;
  /** For the files that have no `--fdt`. */
  readonly ownDefinitions?: ReadonlyMap<number, InputDefinition>;
}

// Spelled out, so that asking for help loads no reader.
const formats: InputFormat[] = [
  "adacdc",
  "adasel-extended",
  "adasel-loginfo",
  "adasel",
  "unload",
  "unload-isn",
  "compressed",
];
const framings: InputFraming[] = [
  "rdw",
  "blocked",
  "none",
  "elength",
  "ilength",
  "e4length",
  "i4length",
  "lf",
  "crlf",
];
const codePageMax = 65_535;
const rejectsMax = 100_000;

export function inputFlags(): Option[] {
  const repeated = (text: string, earlier: string[] = []): string[] => [...earlier, text];
  const number = (flags: string, help: string, max: number): Option =>
    new Option(flags, help).argParser(wholeNumber(1, max));
  return [
    new Option(
      "--input <path>",
      "read this file, or - for standard input, with no server; repeat it, oldest first",
    ).argParser(repeated),
    new Option("--input-format <format>", "what wrote the input").choices(formats),
    new Option(
      "--fdt <[file=]path[@start]>",
      "a file's FDT; repeat it for each file, and for each later version with the time or input from which it holds",
    ).argParser(repeated),
    new Option("--ddm <[file=]path>", "a file's DDM, for long names, decimals and dates").argParser(repeated),
    number("--code-page <number>", "of the input's text (default: 37, EBCDIC)", codePageMax),
    number(
      "--wide-code-page <number>",
      "of W fields (default: 4091, UTF-8; a mainframe's is 4095)",
      codePageMax,
    ),
    new Option("--input-framing <framing>", "how the records are parted (default: detected)").choices(
      framings,
    ),
    number("--record-length <bytes>", "of an unload's fixed-length records", 0xffff).conflicts(
      "inputFraming",
    ),
    new Option("--byte-order <order>", "of an unload's binary numbers (default: by its framing)").choices([
      "big",
      "little",
    ]),
    number("--count-bytes <number>", "of the input's MU and PE counts, 1 or 2 (default: 1)", 2),
    new Option("--always-counts", "an unload has counts even where the FDT says MU(n) or PE(n)"),
    new Option("--null-indicators", "two bytes precede each NC value of the input"),
    new Option("--deleted-fields", "the input holds the logically deleted fields too"),
    new Option("--max-rejects <number>", "divert up to so many faulty records, instead of failing").argParser(
      wholeNumber(0, rejectsMax),
    ),
    new Option("--reject-file <path>", "where they go (default: rejects, in the folder of the outputs)"),
  ];
}

export function addInputOptions(command: Command, options = inputFlags()): Command {
  for (const option of options) command.addOption(option.helpGroup("Input files:"));
  return command;
}

/** Reads the definitions. Undefined without `--input`, when the run is of the log. */
export async function inputOptionsOf(
  flags: InputFlags,
  context: InputContext,
): Promise<InputOptions | undefined> {
  const { input: paths, inputFormat: format, maxRejects, rejectFile } = flags;
  if (!paths) {
    const stray = inputFlags().find(
      (option) => flags[option.attributeName() as keyof InputFlags] !== undefined,
    );
    if (stray) throw new UsageError(`${stray.long} needs --input`);
    return undefined;
  }
  if (!format) throw new UsageError(`--input needs --input-format: one of ${formats.join(", ")}`);
  checkUsage(flags, paths, format, context);
  const { withDeckSettings } = await import("./deck-settings.ts");
  const rejects = join(context.out ?? "", "rejects");
  if (context.out !== undefined && !maxRejects && existsSync(`${rejects}.txt`))
    note(`inverta: note: ${rejects} and its .txt are of an earlier run`);
  return withDeckSettings({
    paths,
    format,
    database: context.database,
    definitions: await readDefinitions(flags, paths, format, context),
    framing: flags.recordLength === undefined ? flags.inputFraming : "fixed",
    recordLength: flags.recordLength,
    codePage: flags.codePage,
    wideCodePage: flags.wideCodePage,
    littleEndian: flags.byteOrder && flags.byteOrder === "little",
    countBytes: flags.countBytes,
    alwaysCounts: flags.alwaysCounts,
    nullIndicators: flags.nullIndicators,
    deletedFields: flags.deletedFields,
    rejects: maxRejects ? { recordsMax: maxRejects, path: rejectFile ?? rejects } : undefined,
  });
}

function checkUsage(
  flags: InputFlags,
  paths: readonly string[],
  format: InputFormat,
  { files }: InputContext,
): void {
  const { fdt = [], ddm = [], inputFraming = "rdw" } = flags;
  if ([...paths, flags.rejectFile].includes(""))
    throw new UsageError("--input and --reject-file need a file's name");
  if ([...paths, ...fdt, ...ddm].filter((path) => path === "-").length > 1) {
    throw new UsageError("standard input can be read only once");
  }
  if (flags.rejectFile !== undefined && flags.maxRejects === undefined)
    throw new UsageError("--reject-file needs --max-rejects");
  if (!format.startsWith("ada")) {
    if (files.length > 1) throw new UsageError("an unload holds one file, so give one --file");
    return;
  }
  const unloadFlag = [
    flags.recordLength !== undefined && "--record-length",
    flags.byteOrder === "little" && "--byte-order little",
    !["rdw", "blocked", "none"].includes(inputFraming) && `--input-framing ${inputFraming}`,
  ].find(Boolean);
  if (unloadFlag) throw new UsageError(`${unloadFlag} is for unloads, not for ${format}`);
}

interface Reference extends Pick<InputDefinition, "fromInput" | "fromMicros"> {
  /** Undefined for all that have none of their own. */
  readonly file: number | undefined;
  readonly path: string;
}

/** An @ that is followed by neither a date nor an input belongs to the path. */
function parseReference(text: string, inputs: readonly string[]): Reference {
  const [, number, rest = ""] = /^(?:(\d+)=)?(.*)$/s.exec(text) ?? [];
  const file = number === undefined ? undefined : Number(number);
  const fromInput = inputs.findIndex((input) => rest.endsWith(`@${input}`));
  if (fromInput >= 0) return { file, path: rest.slice(0, -`@${inputs[fromInput]}`.length), fromInput };
  const [, path, time] = /^(.+)@(\d{4}-[\dTZ:+. -]+)$/s.exec(rest) ?? [];
  if (path === undefined || time === undefined) return { file, path: rest };
  try {
    const { seconds, nanos } = parseTime(time);
    return { file, path, fromMicros: Number(seconds) * 1e6 + Math.floor(nanos / 1000) };
  } catch {
    throw new UsageError(`${text}: after the @ must come an input, or a time such as 2026-03-01T14:30:00Z`);
  }
}

function referencesOf(references: readonly Reference[], file: number): Reference[] {
  const own = references.filter((reference) => reference.file === file);
  return own.length > 0 ? own : references.filter((reference) => reference.file === undefined);
}

function checkVersions(file: number, versions: readonly Reference[], format: InputFormat): void {
  if (versions.length === 0) throw new UsageError(`--input needs an --fdt for file ${file}`);
  for (const [at, { path, fromInput, fromMicros }] of versions.entries()) {
    if (fromMicros !== undefined && (format === "adasel" || !format.startsWith("ada"))) {
      throw new UsageError(
        `records of the format ${format} have no time: name the input from which ${path} holds`,
      );
    }
    const startsEarlier = versions
      .slice(0, at)
      .some(
        (older) =>
          (older.fromInput ?? -1) >= (fromInput ?? Infinity) ||
          (older.fromMicros ?? -1) >= (fromMicros ?? Infinity),
      );
    if (startsEarlier || at > 0 !== ((fromInput ?? fromMicros) !== undefined)) {
      throw new UsageError(
        `give the FDTs of file ${file} oldest first, each but the first as PATH@TIME or PATH@INPUT; for another file, as FILE=PATH`,
      );
    }
  }
}

async function readDefinitions(
  flags: InputFlags,
  inputs: readonly string[],
  format: InputFormat,
  { files, ownDefinitions }: InputContext,
): Promise<InputDefinition[]> {
  const { readDefinition } = await import("../fdt-file.ts");
  const fdts = (flags.fdt ?? []).map((text) => parseReference(text, inputs));
  const ddms = (flags.ddm ?? []).map((text) => parseReference(text, []));
  const stray = [...fdts, ...ddms].find(({ file }) => file !== undefined && !files.includes(file));
  if (stray) throw new UsageError(`${stray.path} is given for file ${stray.file}, which no --file chooses`);
  const definitions: InputDefinition[] = [];
  for (const file of files) {
    const versions = referencesOf(fdts, file);
    const own = ownDefinitions?.get(file);
    if (versions.length === 0 && own) {
      definitions.push(own);
      continue;
    }
    checkVersions(file, versions, format);
    const [ddm, second] = referencesOf(ddms, file);
    if (second) throw new UsageError(`file ${file} can have one --ddm; give another file's as FILE=PATH`);
    for (const { path, fromInput, fromMicros } of versions) {
      const { fdt, merged, ddm: view } = await readDefinition(path, ddm?.path, { file });
      if (ddm && view?.file && view.file !== file)
        note(`inverta: note: ${ddm.path} describes file ${view.file}, and is used for file ${file}`);
      // A DDM may leave out, reorder or resize fields, and the records could still seem to fit.
      if (merged && !ddm)
        throw new UsageError(`${path} is a DDM, and records can be cut up only by their FDT`);
      definitions.push({ file, fdt, merged, name: path, fromInput, fromMicros });
    }
  }
  return definitions;
}
