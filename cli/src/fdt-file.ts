import type { Ddm, DdmChoice, Fdt, MergedDdm } from "@inverta/fdt";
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

/** An FDT or a DDM, however it was saved. */
async function readText(path: string): Promise<string> {
  const [{ decodeTextFile, InputError }, { ddmCharactersMax }] = await Promise.all([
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
  return decodeTextFile(Buffer.concat(chunks));
}

export function readDefinitionText(path: string): Promise<string> {
  return naming(path, () => readText(path));
}

/** Reads an FDT or a DDM, whichever the content is. Errors name the file, line and field. */
export async function readFdtOrDdm(path: string, choice: DdmChoice): Promise<Fdt | Ddm> {
  const { isDdm, parseDdm, parseFdt } = await import("@inverta/fdt");
  return naming(path, async () => {
    const text = await readText(path);
    return isDdm(text) ? parseDdm(text, choice) : parseFdt(text);
  });
}

export interface Definition {
  readonly fdt: Fdt;
  readonly ddm?: Ddm;
  readonly merged?: MergedDdm;
}

/** An FDT with its DDM, if any. A DDM in the FDT's place stands for both. Notes go to standard error. */
export async function readDefinition(
  path: string,
  ddmPath: string | undefined,
  choice: DdmChoice,
): Promise<Definition> {
  const { mergeDdm, parseDdm, seedFdt } = await import("@inverta/fdt");
  const first = await readFdtOrDdm(path, choice);
  const isSeed = "entries" in first;
  if (isSeed && ddmPath !== undefined) throw new UsageError(`${path} is a DDM; with --ddm it must be an FDT`);
  if (!isSeed && ddmPath === undefined) return { fdt: first };
  const source = ddmPath ?? path;
  return naming(source, async () => {
    const ddm = isSeed ? first : parseDdm(await readText(source), choice);
    const seed = isSeed ? seedFdt(first) : { fdt: first, notes: undefined };
    const merged = mergeDdm(ddm, seed.fdt);
    for (const line of seed.notes ?? merged.notes) note(`inverta: note: ${source}: ${line}`);
    return { fdt: seed.fdt, ddm, merged };
  });
}
