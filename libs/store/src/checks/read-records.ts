import { toByteString } from "@inverta/encoding";
import type { StoredRecord } from "../generation-reader.ts";
import { recordTable } from "../generations.ts";
import { type CheckedFile, isnCondition, rowsOf } from "./checked-file.ts";

const pageRecords = 50;

/** The records chosen, in ISN order. */
export async function* storedRecords(file: CheckedFile): AsyncGenerator<StoredRecord> {
  for (let beyond = "true"; ; ) {
    const rows = await rowsOf<[string, Buffer]>(
      file,
      `select isn, image from ${recordTable(file.generation)} where ${isnCondition(file)} and ${beyond}
       order by isn limit ${pageRecords}`,
    );
    for (const [isn, image] of rows) yield { isn: Number(isn), image: toByteString(image) };
    if (rows.length < pageRecords) return;
    beyond = `isn > ${rows.at(-1)?.[0]}`;
  }
}

/** The lowest and the highest ISN in use, or zeros. */
export async function usedIsns(file: CheckedFile): Promise<[first: number, last: number]> {
  const text = `select min(isn), max(isn) from ${recordTable(file.generation)}`;
  const [row] = await rowsOf<(string | null)[]>(file, text);
  return [Number(row?.[0]), Number(row?.[1])];
}

export async function countRecords(file: CheckedFile): Promise<number> {
  const [row] = await rowsOf<[string]>(file, `select count(*) from ${recordTable(file.generation)}`);
  return Number(row?.[0]);
}
