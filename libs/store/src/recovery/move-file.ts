import type { CatalogFile } from "@inverta/catalog";
import type { FileLayout } from "@inverta/record";
import { CopyRows } from "../binary-copy.ts";
import { GenerationReader } from "../generation-reader.ts";
import {
  addGenerationKeys,
  claimGeneration,
  createGenerationTables,
  invertedListTable,
  recordTable,
} from "../generations.ts";
import type { Staging } from "./staging.ts";

/** A file under a nucleus's lock, with the layout that names its next FDT version. */
export interface MoveTarget {
  database: number;
  file: number;
  layout: FileLayout;
  next: number;
}

/** Builds a file's next generation from a staged file, in one transaction. Returns the number of records. */
export async function moveStagedFile(
  { catalog, definitions, number }: Staging,
  staged: CatalogFile,
  { database, file, layout, next }: MoveTarget,
  onRecords: (count: number) => void,
): Promise<number> {
  const source = (await definitions.get(staged.file, staged.version)).layout;
  return catalog.sql.begin(async (sql) => {
    if (!(await claimGeneration(sql, next))) throw new Error(`generation ${next} has been given up`);
    await createGenerationTables(sql, next);
    let count = 0;
    for await (const page of new GenerationReader(sql, staged.generation).pages()) {
      const rows = new CopyRows();
      for (const { isn, image } of page)
        rows
          .row(2)
          .bigint(isn)
          .bytea(layout.compress(source.decompress(image)));
      await rows.copyInto(sql, `${recordTable(next)} (isn, image)`);
      count += page.length;
      onRecords(page.length);
    }
    await sql.unsafe(
      `insert into ${invertedListTable(next)} select * from ${invertedListTable(staged.generation)}`,
    );
    await addGenerationKeys(sql, next);
    await sql.unsafe(`analyze ${recordTable(next)}, ${invertedListTable(next)}`);
    await sql`
      update inverta.large_objects set database = ${database}, file = ${file}, generation = ${next}, logged = false
      where database = ${number} and file = ${staged.file} and released_position is null`;
    return count;
  });
}
