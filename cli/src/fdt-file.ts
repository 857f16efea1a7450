import type { Fdt } from "@inverta/fdt";
import { openInput } from "./input.ts";

/** Reads an FDT however it was saved. Errors name the file, line and field. */
export async function readFdtFile(path: string): Promise<Fdt> {
  const [{ decodeTextFile, InputError }, { fdtCharactersMax, parseFdt }] = await Promise.all([
    import("@inverta/encoding"),
    import("@inverta/fdt"),
  ]);
  const chunks: Uint8Array[] = [];
  let bytes = 0;
  try {
    for await (const chunk of await openInput(path)) {
      bytes += chunk.length;
      if (bytes > 4 * fdtCharactersMax)
        throw new InputError(`an FDT may have ${fdtCharactersMax} characters`);
      chunks.push(chunk);
    }
    return parseFdt(decodeTextFile(Buffer.concat(chunks)));
  } catch (error) {
    throw error instanceof InputError ? new Error(`${path}: ${error.message}`) : error;
  }
}
