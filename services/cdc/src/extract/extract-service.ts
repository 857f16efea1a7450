import { create } from "@bufbuild/protobuf";
import { Code, ConnectError, type ServiceImpl } from "@connectrpc/connect";
import {
  type ExtractChangesResponse,
  ExtractChangesResponseSchema,
  ExtractedChangeSchema,
  ExtractedFileEventSchema,
  type ExtractService,
} from "@inverta/api/cdc/v1/extract";
import type { LogEntry, RecordChange } from "@inverta/api/plog/v1/log_entry";
import type { Catalog } from "@inverta/catalog";
import { toByteString } from "@inverta/encoding";
import { imageFdtVersion } from "@inverta/record";
import { callerOf, isSampled, requireRead, SOURCES_MAX } from "@inverta/service";
import type { SortOptions } from "@inverta/sort";
import { Definitions, definitionToMessage } from "@inverta/store";
import { atPosition, latestDefinitions, type Plog, readStretch } from "./log-stretch.ts";
import { extractRecords } from "./phase-one.ts";
import type { RunLimit } from "./run-limit.ts";

const MESSAGE_BYTES = 1024 * 1024;
const CHANGE_OVERHEAD_BYTES = 64;

export function extractService(parts: {
  catalog: Catalog;
  plog: Plog;
  sort: SortOptions;
  limit: RunLimit;
}): ServiceImpl<typeof ExtractService> {
  const { catalog, plog, limit } = parts;
  return {
    extractRecords(request, { signal, values }) {
      requireRead(callerOf({ values }), request.database, request.files);
      return limit.run(extractRecords(parts, request, signal));
    },

    async *extractChanges({ database, files, afterPosition, untilPosition }, { signal, values }) {
      requireRead(callerOf({ values }), database, files);
      if (files.length === 0) throw new ConnectError("name at least one file", Code.InvalidArgument);
      const latest = await latestDefinitions(catalog, { database, files });
      // What `sent` knows is what the reader has been sent.
      const sent = new Definitions(catalog, database);
      const definitions = await Promise.all(
        latest.map(async (file) => definitionToMessage(await sent.add(file))),
      );
      const [start, end] = [afterPosition, untilPosition].map((given) =>
        given === undefined ? undefined : atPosition(given),
      );
      const wanted = new Set(files);
      let first = true;
      for await (const { range, entries } of readStretch(plog, { database, files, start, end }, signal)) {
        if (first) yield { range, definitions };
        first = false;
        yield* partsOf(entries, wanted, sent);
      }
    },
  };
}

async function* partsOf(
  entries: readonly LogEntry[],
  files: ReadonlySet<number>,
  sent: Definitions,
): AsyncGenerator<ExtractChangesResponse> {
  let part = create(ExtractChangesResponseSchema);
  let bytes = 0;
  for (const { position, timeMicros, traceparent, content } of entries) {
    if (content.case === "fileEvent") {
      const { kind, definition } = content.value;
      part.fileEvents.push(create(ExtractedFileEventSchema, { kind, file: definition?.file, position }));
    }
    if (content.case !== "transaction") continue;
    const { changes, userId } = content.value;
    if (part.traceparents.length < SOURCES_MAX && isSampled(traceparent)) part.traceparents.push(traceparent);
    for (const [index, change] of changes.entries()) {
      if (!files.has(change.file)) continue;
      for (const version of versionsOf(change)) {
        if (sent.known(change.file, version)) continue;
        part.definitions.push(definitionToMessage(await sent.get(change.file, version)));
      }
      part.changes.push(create(ExtractedChangeSchema, { change, position, index, timeMicros, userId }));
      bytes += change.before.length + change.after.length + CHANGE_OVERHEAD_BYTES;
      if (bytes < MESSAGE_BYTES) continue;
      yield part;
      part = create(ExtractChangesResponseSchema);
      bytes = 0;
    }
  }
  if (part.changes.length + part.fileEvents.length > 0) yield part;
}

function versionsOf({ before, after }: RecordChange): number[] {
  return [before, after]
    .filter((image) => image.length > 0)
    .map((image) => imageFdtVersion(toByteString(image)));
}
