import { existsSync } from "node:fs";
import type {
  Choice,
  Ddm,
  DefinitionSource,
  Fdt,
  FileParameters,
  MergedDdm,
  SourceOptions,
} from "@inverta/fdt";
import { Option } from "commander";
import { UsageError } from "./failure.ts";
import { openInput } from "./input.ts";
import { note } from "./output.ts";

/** Runs `read`, and puts the file's name before a fault's line and field. */
async function naming<Result>(path: string, read: () => Result | Promise<Result>): Promise<Result> {
  const { InputError } = await import("@inverta/encoding");
  try {
    return await read();
  } catch (error) {
    throw error instanceof InputError ? new Error(`${path}: ${error.message}`) : error;
  }
}

export function noteAll(path: string, lines: readonly string[], kind = "note"): void {
  for (const line of lines) note(`inverta: ${kind}: ${path}: ${line}`);
}

/** A definition's text, however it was saved. */
export function readDefinitionText(path: string): Promise<string> {
  return naming(path, async () => {
    const [{ InputError }, { ddmCharactersMax, decodeDefinition }] = await Promise.all([
      import("@inverta/encoding"),
      import("@inverta/fdt"),
    ]);
    const chunks: Uint8Array[] = [];
    let bytes = 0;
    for await (const chunk of await openInput(path)) {
      bytes += chunk.length;
      if (bytes > ddmCharactersMax) throw new InputError(`a definition may have ${ddmCharactersMax} bytes`);
      chunks.push(chunk);
    }
    const { text, notes } = decodeDefinition(Buffer.concat(chunks));
    noteAll(path, notes);
    return text;
  });
}

/** PATH#NAME chooses one of a file's definitions, unless a file is really called so. */
function splitName(given: string): { path: string; choice: Choice } {
  const [, path, name] = /^(.*?[^/\\])#([^/\\]+)$/.exec(given) ?? [];
  return path && !existsSync(given)
    ? { path, choice: { name, requiresName: true } }
    : { path: given, choice: {} };
}

/** Reads whatever the content is. Errors name the file, line and field, and notes go to standard error. */
export async function readSourceFile(given: string, options: SourceOptions): Promise<DefinitionSource> {
  const { path, choice } = splitName(given);
  const [{ readSource }, text] = await Promise.all([import("@inverta/fdt"), readDefinitionText(path)]);
  const source = await naming(path, () => readSource(text, { ...options, ...choice }));
  noteAll(path, source.notes);
  return source;
}

const kindNames = { fdt: "an FDT", ddm: "a DDM", parameters: "a list of ADAFDU parameters" };

export async function readDdm(path: string, choice: Choice): Promise<Ddm> {
  const source = await readSourceFile(path, choice);
  if (source.kind === "ddm") return source.ddm;
  throw new Error(`${path}: this is no DDM, but ${kindNames[source.kind]}`);
}

export async function readParameters(path: string): Promise<FileParameters> {
  const source = await readSourceFile(path, {});
  if (source.kind === "parameters") return source.parameters;
  throw new Error(`${path}: this is not ${kindNames.parameters}, but ${kindNames[source.kind]}`);
}

export interface Definition {
  readonly fdt: Fdt;
  readonly ddm?: Ddm;
  readonly merged?: MergedDdm;
  /** The FDT was derived from a DDM. It can define a new file, but not decode an existing one's records. */
  readonly isSeeded?: boolean;
}

export interface DefinitionOptions extends Choice {
  /** Refuses a DDM that clashes with the FDT. */
  readonly strict?: boolean | undefined;
}

/** Gives `strict: boolean`. */
export function strictOption(): Option {
  return new Option("--strict", "refuse a DDM that clashes with the FDT").default(false);
}

/** Lays the DDM at `ddmPath`, if any, over what was read from `path`. A DDM in the FDT's place stands for both. */
export async function completeDefinition(
  path: string,
  first: DefinitionSource,
  ddmPath: string | undefined,
  options: DefinitionOptions,
): Promise<Definition> {
  const { fileSettings, mergeDdm, seedFdt } = await import("@inverta/fdt");
  if (first.kind === "parameters")
    throw new Error(`${path}: this is ${kindNames.parameters}, with no fields`);
  if (first.kind === "ddm") {
    if (ddmPath !== undefined) throw new UsageError(`${path} is a DDM; with --ddm it must be an FDT`);
    return naming(path, () => {
      const { fdt, notes } = seedFdt(first.ddm);
      noteAll(path, notes);
      return { fdt, ddm: first.ddm, merged: mergeDdm(first.ddm, fdt), isSeeded: true };
    });
  }
  const { fdt } = first;
  if (ddmPath === undefined) return { fdt };
  const ddm = await readDdm(ddmPath, { ...options, file: options.file ?? fileSettings(fdt.parameters).file });
  const merged = await naming(ddmPath, () => mergeDdm(ddm, fdt));
  const { notes, clashes = [] } = merged;
  noteAll(ddmPath, notes);
  noteAll(ddmPath, clashes, "clash");
  if (options.strict && clashes.length > 0)
    throw new Error(`${ddmPath}: the DDM clashes with the FDT, which --strict does not allow`);
  return { fdt, ddm, merged };
}

/** An FDT with its DDM, for reading records: what adds nothing to a record is left out, and so cannot stop a run. */
export async function readDefinition(
  path: string,
  ddmPath: string | undefined,
  options: DefinitionOptions,
): Promise<Definition> {
  const { fdtForDecoding } = await import("@inverta/fdt");
  const first = await readSourceFile(path, { ...options, lenient: true });
  const definition = await completeDefinition(path, first, ddmPath, options);
  return { ...definition, fdt: fdtForDecoding(definition.fdt) };
}
