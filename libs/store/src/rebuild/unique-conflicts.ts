import type { ByteString } from "@inverta/encoding";
import type { Descriptor } from "@inverta/record";
import { byteColumn } from "../byte-column.ts";
import { descriptorCode, invertedListTable, type Queries } from "../generations.ts";
import type { Rebuild } from "./rebuild-generation.ts";

/** Two records have the same value of a unique descriptor. */
export interface UniqueConflict {
  file: number;
  name: string;
  isn: number;
  otherIsn: number;
}

/** One conflict for each descriptor that has any. With `keys`, only those values are looked at. */
export async function findConflicts(
  sql: Queries,
  { file, next, copier }: Rebuild,
  keys?: ReadonlyMap<Descriptor, ReadonlySet<ByteString>>,
): Promise<UniqueConflict[]> {
  const conflicts: UniqueConflict[] = [];
  for (const descriptor of copier.descriptors) {
    const chosen = keys?.get(descriptor);
    if (!descriptor.unique || (keys && !chosen?.size)) continue;
    const among = `and key in (
      select substring($1::bytea from start for length)
      from unnest($2::text::integer[], $3::text::integer[]) as given (start, length))`;
    // A record may repeat its own value, so only different ISNs count.
    const [row] = await sql.unsafe<{ isn: string; other: string }[]>(
      `select min(isn) as isn, max(isn) as other from ${invertedListTable(next)}
       where descriptor = ${descriptorCode(descriptor.name)} ${chosen ? among : ""}
       group by ${descriptor.uniqueIgnoresOccurrence ? "key" : "key, occurrence"}
       having min(isn) <> max(isn) limit 1`,
      chosen ? byteColumn([...chosen]) : [],
    );
    if (row)
      conflicts.push({ file, name: descriptor.name, isn: Number(row.isn), otherIsn: Number(row.other) });
  }
  return conflicts;
}
