import { InspectionService } from "@inverta/api/utilities/v1/inspection";
import { InputError, toByteString } from "@inverta/encoding";
import type { Routes } from "@inverta/service";
import { listValues, storedRecords, summarizeList } from "@inverta/store/checks";
import { isnRange } from "../isn-range.ts";
import type { Readings } from "../readings.ts";
import { dumpKey, dumpRecord } from "./dump-record.ts";
import { openFile, requireDescriptor } from "./open-file.ts";
import { startKey } from "./start-key.ts";

const valuesMax = 10_000;
const defaultValues = 100;
const isnsMax = 1000;

export function inspectionRoutes(readings: Readings): Routes {
  return (router) =>
    router.service(InspectionService, {
      async *dumpRecords(request, { signal }) {
        const range = isnRange(request);
        await using file = await openFile(readings, request, signal);
        for await (const record of storedRecords({ ...file, ...range }))
          yield dumpRecord(file.layout, record);
      },

      async dumpIndex(request, { signal }) {
        const { descriptor, fromValue, byCount } = request;
        const limit = request.limit || defaultValues;
        if (limit > valuesMax) throw new InputError(`the limit may be ${valuesMax} at most`);
        if (request.isnsMax > isnsMax) throw new InputError(`a value is given with ${isnsMax} ISNs at most`);
        await using file = await openFile(readings, request, signal);
        requireDescriptor(file, descriptor);
        const fromKey = toByteString(request.fromKey) || startKey(file.layout, descriptor, fromValue);
        const choice = { fromKey, byCount, limit: limit + 1, isnsMax: request.isnsMax };
        const values = await listValues(file, descriptor, choice);
        return {
          more: values.length > limit,
          values: values.slice(0, limit).map(({ key, occurrence, count, isns }) => ({
            value: dumpKey(file.layout, descriptor, key, occurrence),
            count: BigInt(count),
            isns: isns.map(BigInt),
          })),
        };
      },

      async summarizeIndex(request, { signal }) {
        await using file = await openFile(readings, request, signal);
        for (const name of request.descriptors) requireDescriptor(file, name);
        const descriptors = [];
        for (const { name } of file.layout.descriptors) {
          if (request.descriptors.length > 0 && !request.descriptors.includes(name)) continue;
          const { entries, values, entriesOfValueMax, keyBytes, keyBytesMax } = await summarizeList(
            file,
            name,
          );
          descriptors.push({
            ...{ name, keyBytesMax, entries: BigInt(entries), values: BigInt(values) },
            ...{ entriesOfValueMax: BigInt(entriesOfValueMax), keyBytes: BigInt(keyBytes) },
          });
        }
        return { descriptors };
      },
    });
}
