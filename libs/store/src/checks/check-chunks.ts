import type { LargeObjectReference } from "@inverta/record";
import { integerArray } from "../byte-column.ts";
import { type CheckedFile, rowsOf } from "./checked-file.ts";
import type { Finding } from "./finding.ts";

export interface PlacedReference extends LargeObjectReference {
  isn: number;
  field: string;
}

type Row = [chunks: string, coveredBytes: number, kept: boolean | null];

/** Each value has all its chunks, they leave no gap, and nothing is about to collect them. No contents are read. */
export async function checkChunks(file: CheckedFile, references: PlacedReference[]): Promise<Finding[]> {
  if (references.length === 0) return [];
  const rows = await rowsOf<Row>(
    file,
    `select found.chunks, coalesce(found.first_gap, found.reach, 0),
       (select logged and released_position is null from inverta.large_objects where id = given.id)
     from unnest(string_to_array($1, ','), $2::text::bigint[]) with ordinality as given (id, chunks, place),
       lateral (
         select count(*) as chunks, min(reached) filter (where start > reached) as first_gap, max(beyond) as reach
         from (
           select start, start + octet_length(bytes) as beyond, coalesce(max(start + octet_length(bytes))
             over (order by start rows between unbounded preceding and 1 preceding), 0) as reached
           from inverta.chunks where object = given.id and number <= given.chunks) as chunk) as found
     order by place`,
    [references.map(({ id }) => id).join(), integerArray(references.map(({ chunks }) => chunks))],
  );
  return references.flatMap((reference, at): Finding[] => {
    const fault = faultOf(reference, rows[at] as Row);
    if (!fault) return [];
    const detail = `field ${reference.field}: large object ${reference.id} ${fault}`;
    return [{ kind: "missing-chunks", isn: reference.isn, detail }];
  });
}

function faultOf({ chunks, bytes }: LargeObjectReference, [found, covered, kept]: Row): string | undefined {
  if (Number(found) < chunks) return `has ${found} of its ${chunks} chunks`;
  if (covered < bytes) return `breaks off after ${covered} of its ${bytes} bytes`;
  return kept ? undefined : "is not on record as part of the file, so its chunks will be deleted";
}
