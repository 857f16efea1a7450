import type { Catalog } from "@inverta/catalog";
import { Definitions } from "../definitions.ts";
import { openSnapshot } from "../snapshot.ts";
import type { CheckedFile } from "./checked-file.ts";

export interface OpenFiles extends AsyncDisposable {
  position: number;
  /** Those asked for that exist. */
  files: ReadonlyMap<number, CheckedFile & { name: string }>;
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
  const snapshot = await openSnapshot(catalog, database, numbers);
  if (!snapshot) return undefined;
  try {
    const { sql, position } = snapshot;
    await sql.unsafe(
      Object.entries(scanSettings)
        .map(([name, value]) => `set local ${name} = ${value}`)
        .join("; "),
    );
    const definitions = new Definitions(catalog, database);
    const files = new Map<number, CheckedFile & { name: string }>();
    for (const [file, { fdtVersion, topIsn }] of snapshot.files) {
      const [row] = await sql<{ generation: string }[]>`
        select generation from inverta.files where database = ${database} and file = ${file}`;
      const { name, layout } = await definitions.get(file, fdtVersion);
      files.set(file, { sql, generation: Number(row?.generation), topIsn, name, layout, signal });
    }
    return { position, files, [Symbol.asyncDispose]: () => snapshot.close() };
  } catch (error) {
    await snapshot.close();
    throw error;
  }
}
