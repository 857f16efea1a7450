import { create } from "@bufbuild/protobuf";
import { type Client, Code, ConnectError, type ServiceImpl } from "@connectrpc/connect";
import type { FileDefinition } from "@inverta/api/catalog/v1/catalog";
import {
  type ExtractedChange,
  ExtractedChangeSchema,
  type ExtractService,
} from "@inverta/api/cdc/v1/extract";
import type { LogEntry, RecordChange } from "@inverta/api/plog/v1/log_entry";
import type { PlogService } from "@inverta/api/plog/v1/plog";
import type { Catalog } from "@inverta/catalog";
import { toByteString } from "@inverta/encoding";
import { imageFdtVersion } from "@inverta/record";
import { Definitions, definitionToMessage } from "@inverta/store";
import { selectChanges } from "./events/change-event.ts";
import { lookUpFiles } from "./look-up.ts";

const MESSAGE_BYTES = 1024 * 1024;
const CHANGE_OVERHEAD_BYTES = 64;

interface Part {
  definitions: FileDefinition[];
  changes: ExtractedChange[];
}

export function extractService(
  catalog: Catalog,
  plog: Client<typeof PlogService>,
): ServiceImpl<typeof ExtractService> {
  return {
    async *extractChanges(request, context) {
      const { database, afterPosition, untilPosition } = request;
      const { history, files } = await lookUpFiles(catalog, request);
      // What `definitions` knows is what the reader has been sent.
      const definitions = new Definitions(catalog, database);
      const current = await Promise.all(
        files.map(async (file) => definitionToMessage(await definitions.add(file))),
      );
      const wanted = new Set(request.files);
      const ended = new AbortController();
      const signal = AbortSignal.any([context.signal, ended.signal]);
      const stretch = { database, history, afterPosition, untilPosition, files: [...wanted] };
      let first = true;
      try {
        for await (const { entries, position, endPosition } of plog.readLog(stretch, { signal })) {
          if (first) {
            const range = { history, afterPosition: position, untilPosition: untilPosition ?? endPosition };
            yield { range, definitions: current };
          }
          first = false;
          yield* partsOf(entries, wanted, definitions);
        }
      } catch (error) {
        if (!(error instanceof ConnectError) || error.code !== Code.Unavailable) throw error;
        throw new ConnectError(`plog is out of reach: ${error.rawMessage}`, Code.Unavailable);
      } finally {
        ended.abort();
      }
    },
  };
}

async function* partsOf(
  entries: LogEntry[],
  files: ReadonlySet<number>,
  sent: Definitions,
): AsyncGenerator<Part> {
  let part: Part = { definitions: [], changes: [] };
  let bytes = 0;
  for (const entry of entries) {
    const { position, timeMicros } = entry;
    for (const { change, index, transaction } of selectChanges(entry, files)) {
      for (const version of versionsOf(change)) {
        if (sent.known(change.file, version)) continue;
        part.definitions.push(definitionToMessage(await sent.get(change.file, version)));
      }
      part.changes.push(
        create(ExtractedChangeSchema, { change, position, index, timeMicros, userId: transaction.userId }),
      );
      bytes += change.before.length + change.after.length + CHANGE_OVERHEAD_BYTES;
      if (bytes < MESSAGE_BYTES) continue;
      yield part;
      part = { definitions: [], changes: [] };
      bytes = 0;
    }
  }
  if (part.changes.length > 0) yield part;
}

function versionsOf({ before, after }: RecordChange): number[] {
  return [before, after]
    .filter((image) => image.length > 0)
    .map((image) => imageFdtVersion(toByteString(image)));
}
