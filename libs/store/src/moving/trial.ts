import type { Catalog } from "@inverta/catalog";
import { CopyRows } from "../binary-copy.ts";
import {
  type BuildOptions,
  type GenerationPlan,
  interruptible,
  type NewRecord,
} from "../generation-builder.ts";
import { descriptorCode, invertedListTable } from "../generations.ts";
import { type Duplicates, Origins, removeDuplicates } from "./duplicates.ts";
import { outsideRanges } from "./isn-ranges.ts";

const entryTable = "pg_temp.unique_entries";

/** Finds the duplicates that `buildGeneration` would, with temporary tables of the unique values alone. */
export function tryGeneration(
  catalog: Catalog,
  { layout, current }: Pick<GenerationPlan, "layout" | "current">,
  records: AsyncIterable<readonly NewRecord[]>,
  { without = [], duplicates, signal, onStep }: BuildOptions & { duplicates: Duplicates },
): Promise<void> {
  const unique = layout.descriptors.filter((descriptor) => descriptor.unique);
  return interruptible(catalog, signal, async (sql) => {
    await Origins.createTable(sql);
    await sql.unsafe(
      `create table ${entryTable} (isn bigint, occurrence integer, descriptor smallint, key bytea) on commit drop`,
    );
    if (current !== 0 && unique.length > 0) {
      const codes = unique.map(({ name }) => descriptorCode(name)).join();
      await sql.unsafe(`
        insert into ${entryTable} select isn, occurrence, descriptor, key from ${invertedListTable(current)}
        where descriptor in (${codes}) and ${await outsideRanges(sql, without)}`);
    }
    onStep?.("reading records");
    for await (const batch of records) {
      signal?.throwIfAborted();
      if (unique.length === 0) continue;
      const [entries, origins] = [new CopyRows(), new Origins()];
      for (const added of batch) {
        origins.add(added);
        for (const descriptor of unique) {
          for (const { key, occurrence } of descriptor.entries(added.record))
            entries
              .row(4)
              .bigint(added.isn)
              .integer(occurrence)
              .smallint(descriptorCode(descriptor.name))
              .bytea(key);
        }
      }
      await origins.write(sql);
      await entries.copyInto(sql, entryTable);
    }
    onStep?.("checking unique descriptors");
    await sql.unsafe(`analyze ${entryTable}`);
    await removeDuplicates(sql, layout, entryTable, duplicates);
  });
}
