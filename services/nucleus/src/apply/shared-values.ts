import { create } from "@bufbuild/protobuf";
import { type SharedValue, SharedValueSchema } from "@inverta/api/nucleus/v1/apply";
import type { RecordValues } from "@inverta/record";
import { changedIndexEntries } from "@inverta/store";
import type { CallContext } from "../calls/call-context.ts";
import type { OpenFile } from "../files/open-file.ts";
import { onlyKey } from "../pool/section.ts";
import { lookUp } from "../search/look-up.ts";
import { termEntriesMax } from "../search/search.ts";
import type { StoredValues } from "../updates/change-record.ts";

export interface Replacement {
  readonly isn: number;
  readonly before: StoredValues | undefined;
  readonly after: RecordValues | undefined;
}

/**
 * The unique values that two records would share once all these are replaced. Unlike the check at the commit,
 * it names every record in the way, so that the caller can bring their changes forward.
 */
export async function sharedValues(
  context: CallContext,
  file: OpenFile,
  replacements: readonly Replacement[],
): Promise<SharedValue[]> {
  const shared: SharedValue[] = [];
  const replaced = new Set(replacements.map(({ isn }) => isn));
  const members = file.parameters.expandedAnchor ? context.nucleus.files.chainOf(file) : [file];
  for (const descriptor of file.uniqueDescriptors) {
    const note = (isn: number, otherFile: number, otherIsn: number): void =>
      void shared.push(create(SharedValueSchema, { descriptor: descriptor.name, isn, otherFile, otherIsn }));
    const placeOf = (occurrence: number): number => (descriptor.uniqueIgnoresOccurrence ? 0 : occurrence);
    const owners = new Map<string, number>();
    for (const { isn, after } of replacements) {
      for (const { key, occurrence } of after ? descriptor.entries(after) : []) {
        const identity = `${placeOf(occurrence)}:${key}`;
        const owner = owners.get(identity) ?? isn;
        owners.set(identity, owner);
        if (owner !== isn) note(isn, file.number, owner);
      }
    }
    await Promise.all(
      replacements.map(async ({ isn, before, after }) => {
        for (const { key, occurrence } of changedIndexEntries(descriptor, before?.record, after)?.added ??
          []) {
          const section = { descriptor, range: onlyKey(key), occurrence: placeOf(occurrence) };
          for (const { number, records } of members) {
            for (const other of (await lookUp(records, section, termEntriesMax, context)) ?? [])
              if (!replaced.has(other)) note(isn, number, other);
          }
        }
      }),
    );
  }
  return shared;
}
