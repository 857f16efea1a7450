import { type Client, Code, ConnectError } from "@connectrpc/connect";
import { Edition, type FileDefinition } from "@inverta/api/catalog/v1/catalog";
import type { ExtractedChange, ExtractService } from "@inverta/api/cdc/v1/extract";
import type { ExtractRange } from "@inverta/api/cdc/v1/extract_file";
import { FileEventKind } from "@inverta/api/plog/v1/log_entry";
import { toByteString } from "@inverta/encoding";
import { parseFdt } from "@inverta/fdt";
import { FileLayout, Naming } from "@inverta/record";
import type { Change, Source } from "./engine/index.ts";

export type ExtractClient = Client<typeof ExtractService>;

/** The events that change a file's records without logging them. */
const bypassingEvents: Partial<Record<FileEventKind, string>> = {
  [FileEventKind.LOADED]: "loaded",
  [FileEventKind.REFRESHED]: "refreshed",
  [FileEventKind.DELETED]: "deleted",
};

/** A file's changes in our own log, read through cdc. */
export class LogSource implements Source {
  readonly database: number;
  readonly file: number;
  readonly changes: AsyncIterable<Change[]>;
  readonly layouts = new Map<number, FileLayout>();
  readonly namings = new Map<number, Naming>();
  /** Known once the first changes have been read. */
  range: ExtractRange | undefined;
  /** The last position of each kind of bypassing event. */
  readonly #bypasses = new Map<string, bigint>();

  constructor(
    cdc: ExtractClient,
    { database, file }: { database: number; file: number },
    signal: AbortSignal,
  ) {
    this.database = database;
    this.file = file;
    this.changes = this.#read(cdc, signal);
  }

  get warnings(): string[] {
    return [...this.#bypasses].map(([event, position]) => {
      const effect =
        event === "loaded"
          ? "the loaded records have no rows"
          : "the records that it removed have no delete rows, and earlier changes still have rows";
      return `file ${this.file} was ${event} at position ${position}, which logs no record changes: ${effect}`;
    });
  }

  async *#read(cdc: ExtractClient, signal: AbortSignal): AsyncGenerator<Change[]> {
    const ended = new AbortController();
    const request = { database: this.database, files: [this.file] };
    try {
      for await (const part of cdc.extractChanges(request, {
        signal: AbortSignal.any([signal, ended.signal]),
      })) {
        this.range ??= part.range;
        for (const definition of part.definitions) {
          const layout = layoutOf(definition);
          this.layouts.set(layout.version, layout);
          this.namings.set(layout.version, Naming.of(layout.fdt, definition.ddm));
        }
        for (const { kind, position } of part.fileEvents) {
          const event = bypassingEvents[kind];
          if (event) this.#bypasses.set(event, position);
        }
        yield part.changes.map(changeOf);
      }
    } catch (error) {
      if (!(error instanceof ConnectError) || error.code !== Code.Unavailable) throw error;
      throw new ConnectError(`the log cannot be read through cdc: ${error.rawMessage}`, Code.Unavailable);
    } finally {
      ended.abort();
    }
  }
}

function layoutOf({ fdt, fdtVersion: version, edition, codePage }: FileDefinition): FileLayout {
  const editionName = edition === Edition.MAINFRAME ? "mainframe" : "open";
  return new FileLayout({ fdt: parseFdt(fdt), version, edition: editionName, codePage });
}

function changeOf({ change, position, timeMicros, userId }: ExtractedChange): Change {
  if (!change) throw new Error(`cdc sent an empty change for position ${position}`);
  return {
    isn: Number(change.isn),
    before: toByteString(change.before),
    after: toByteString(change.after),
    timeMicros: Number(timeMicros),
    user: userId,
  };
}
