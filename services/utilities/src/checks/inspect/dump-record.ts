import type { MessageInitShape } from "@bufbuild/protobuf";
import type { DumpedValueSchema, DumpRecordsResponseSchema } from "@inverta/api/utilities/v1/inspection";
import { type ByteString, fromByteString } from "@inverta/encoding";
import {
  type ElementaryField,
  type FieldValue,
  type FileLayout,
  imageFdtVersion,
  occurrencesOf,
  type RecordValues,
  referenceOf,
  valuesOf,
} from "@inverta/record";
import type { StoredRecord } from "@inverta/store";
import { readImage } from "@inverta/store/checks";
import { readableKey, readableValue } from "../readable-values.ts";

type DumpedValue = MessageInitShape<typeof DumpedValueSchema>;

export function dumpRecord(
  layout: FileLayout,
  { isn, image }: StoredRecord,
): MessageInitShape<typeof DumpRecordsResponseSchema> {
  const dump = { isn: BigInt(isn), image: fromByteString(image), fdtVersion: 0, values: [] as DumpedValue[] };
  try {
    dump.fdtVersion = imageFdtVersion(image);
    const { record, entries } = readImage(layout, image);
    dump.values = dumpValues(layout, record);
    return {
      ...dump,
      entries: layout.descriptors.flatMap((descriptor) =>
        entries(descriptor).map(({ key, occurrence }) => dumpKey(layout, descriptor.name, key, occurrence)),
      ),
    };
  } catch (error) {
    return { ...dump, damage: (error as Error).message };
  }
}

export function dumpKey(layout: FileLayout, name: string, key: ByteString, occurrence: number): DumpedValue {
  return { name, occurrence, value: readableKey(layout, name, key), stored: fromByteString(key) };
}

/** In the image's order, so a periodic group goes occurrence by occurrence. */
function dumpValues({ elementaryFields }: FileLayout, record: RecordValues): DumpedValue[] {
  const dumpField = (holder: RecordValues, field: ElementaryField, occurrence: number): DumpedValue[] =>
    valuesOf(holder, field).map((value, at) => ({
      ...{ name: field.name, occurrence, position: field.multiple ? at + 1 : 0 },
      ...describe(field, value),
    }));
  return elementaryFields.flatMap((field) => {
    const group = field.periodicGroup;
    if (!group) return dumpField(record, field, 0);
    if (field !== group.slots[0]) return [];
    return occurrencesOf(record, group).flatMap((holder, at) =>
      group.slots.flatMap((member) => dumpField(holder, member, at + 1)),
    );
  });
}

function describe(field: ElementaryField, value: FieldValue): { value: string; stored?: Buffer } {
  if (value === null) return { value: "null" };
  const reference = field.chunked ? referenceOf(value) : undefined;
  if (!reference) return { value: readableValue(field, value), stored: fromByteString(value) };
  return { value: `large object ${reference.id}, bytes: ${reference.bytes}, chunks: ${reference.chunks}` };
}
