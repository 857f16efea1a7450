import type { Catalog } from "@inverta/catalog";
import { type CompiledDefinition, Definitions } from "../definitions.ts";
import { openSnapshot } from "../snapshot.ts";
import type { CheckedFile } from "./checked-file.ts";

export type OpenFile = CheckedFile & CompiledDefinition;

export interface OpenFiles extends AsyncDisposable {
  position: number;
  /** Those asked for that exist. */
  files: ReadonlyMap<number, OpenFile>;
}

/** Plans that stream in ISN order whatever the statistics say, with sorts that spill beyond work_mem. */
const scanSettings = {
  enable_sort: "on",
  enable_hashjoin: "off",
  enable_hashagg: "off",
  enable_bitmapscan: "off",
  cursor_tuple_fraction: "1",
  work_mem: "'32MB'",
  jit: "off",
};

/** Files at one log position, set up for reading all of their tables. Undefined if there is no such database. */
export async function openFiles(
  catalog: Catalog,
  database: number,
  numbers: readonly number[],
  signal: AbortSignal,
): Promise<OpenFiles | undefined> {
  const snapshot = await openSnapshot(catalog, database, numbers, signal);
  if (!snapshot) return undefined;
  // A generator whose reader has gone may never be resumed, so closing cannot be left to the caller alone.
  const close = (): Promise<void> => {
    signal.removeEventListener("abort", close);
    return snapshot.close();
  };
  signal.addEventListener("abort", close);
  try {
    signal.throwIfAborted();
    const { sql, position } = snapshot;
    await sql.unsafe(
      Object.entries(scanSettings)
        .map(([name, value]) => `set local ${name} = ${value}`)
        .join("; "),
    );
    const definitions = new Definitions(catalog, database);
    const files = new Map<number, OpenFile>();
    for (const [file, { fdtVersion, generation, topIsn, parameters }] of snapshot.files) {
      const definition = await definitions.get(file, fdtVersion);
      files.set(file, { ...definition, generation, topIsn, parameters, sql, signal });
    }
    return { position, files, [Symbol.asyncDispose]: close };
  } catch (error) {
    await close();
    throw error;
  }
}
