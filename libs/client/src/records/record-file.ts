import type { ByteSource, RecordFile } from "../api/record-file.ts";
import { invalidInput } from "../failures.ts";
import type { FileAccess } from "./file-access.ts";
import { readLarge, writeLarge } from "./large-values.ts";
import { count, find, findOne, histogram, read, readAll, readBy } from "./reading.ts";
import { rangeKeys } from "./search-terms.ts";
import { sequence } from "./sequences.ts";
import { erase, store, update } from "./updating.ts";

type Methods = Record<keyof RecordFile, (...parameters: never[]) => unknown>;

const reads = ["fields", "hold", "wait"];
const batches = ["limit", "batchSize"];
const large = ["occurrence", "index", "wait"];
const ordered = [...batches, "descending"];

/** A misspelt option would silently widen a range or drop a hold. */
function only(names: readonly string[], options: object = {}): object {
  const stranger = Object.keys(options).find((name) => !names.includes(name));
  if (stranger === undefined) return options;
  throw invalidInput(`there is no option ${JSON.stringify(stranger)} here, only ${names.join(", ")}`);
}

export function recordFile(access: FileAccess): Methods {
  return {
    read: async (isn: number, options?: object) => read(access, isn, only(reads, options)),
    readAll: (options?: object) =>
      sequence(() => readAll(access, only([...reads, ...batches, "fromIsn"], options))),
    readBy: (descriptor: string, options?: object) =>
      sequence(() => readBy(access, descriptor, only([...reads, ...ordered, ...rangeKeys], options))),
    find: (criteria: unknown, options?: object) =>
      sequence(() => find(access, criteria, only([...reads, ...ordered, "orderBy"], options))),
    findOne: async (criteria: unknown, options?: object) => findOne(access, criteria, only(reads, options)),
    count: (criteria: unknown) => count(access, criteria),
    histogram: (descriptor: string, options?: object) =>
      sequence(() => histogram(access, descriptor, only([...ordered, ...rangeKeys], options))),
    store: async (record: unknown, options?: object) => store(access, record, only(["isn"], options)),
    update: async (isn: number, changes: unknown, options?: object) =>
      update(access, isn, changes, only(["wait"], options)),
    delete: async (isn: number, options?: object) => erase(access, isn, only(["wait"], options)),
    readLarge: (isn: number, field: string, options?: object) =>
      sequence(() => readLarge(access, isn, field, only([...large, "hold"], options))),
    writeLarge: async (isn: number, field: string, source: ByteSource, options?: object) =>
      writeLarge(access, isn, field, source, only(large, options)),
  };
}
