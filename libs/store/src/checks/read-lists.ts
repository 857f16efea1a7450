import { type ByteString, fromByteString, toByteString } from "@inverta/encoding";
import { descriptorCode, invertedListTable } from "../generations.ts";
import { type CheckedFile, rowsOf } from "./checked-file.ts";

export interface ValueChoice {
  fromKey: ByteString;
  limit: number;
  isnsMax: number;
  byCount: boolean;
}

export interface ListedValue {
  key: ByteString;
  occurrence: number;
  count: number;
  isns: number[];
}

export async function listValues(
  file: CheckedFile,
  descriptor: string,
  { fromKey, limit, isnsMax, byCount }: ValueChoice,
): Promise<ListedValue[]> {
  const entries = `${invertedListTable(file.generation)} where descriptor = ${descriptorCode(descriptor)}`;
  const order = `${byCount ? "count desc, " : ""}key, occurrence`;
  const rows = await rowsOf<[Buffer, number, string, string]>(
    file,
    `select key, occurrence, count, array_to_string(array(
       select isn from ${entries} and key = value.key and occurrence = value.occurrence order by isn limit ${isnsMax}), ',')
     from (select key, occurrence, count(*) from ${entries} and key >= $1::bytea
           group by key, occurrence order by ${order} limit ${limit}) as value
     order by ${order}`,
    [fromByteString(fromKey)],
  );
  return rows.map(([key, occurrence, count, isns]) => ({
    key: toByteString(key),
    occurrence,
    count: Number(count),
    isns: isns ? isns.split(",").map(Number) : [],
  }));
}

export interface ListSummary {
  entries: number;
  values: number;
  entriesOfValueMax: number;
  keyBytes: number;
  keyBytesMax: number;
}

export async function summarizeList(file: CheckedFile, descriptor: string): Promise<ListSummary> {
  const [row = []] = await rowsOf<(string | null)[]>(
    file,
    `select sum(count), count(*), max(count), sum(count * length(key)), max(length(key))
     from (select key, count(*) from ${invertedListTable(file.generation)}
           where descriptor = ${descriptorCode(descriptor)} group by key) as value`,
  );
  const [entries = 0, values = 0, entriesOfValueMax = 0, keyBytes = 0, keyBytesMax = 0] = row.map(Number);
  return { entries, values, entriesOfValueMax, keyBytes, keyBytesMax };
}
