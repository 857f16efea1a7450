import { type Client, Code, ConnectError } from "@connectrpc/connect";
import { Edition, type FileDefinition } from "@inverta/api/catalog/v1/catalog";
import type { ExtractChangesResponse, ExtractedChange, ExtractService } from "@inverta/api/cdc/v1/extract";
import type { ExtractRange } from "@inverta/api/cdc/v1/extract_file";
import { FileEventKind } from "@inverta/api/plog/v1/log_entry";
import { toByteString } from "@inverta/encoding";
import { parseFdt } from "@inverta/fdt";
import { FileLayout, Naming } from "@inverta/record";
import type { BatchSpan } from "@inverta/service";
import type { Change, FileEvent, Source, SourceFile } from "./engine/source.ts";
import { Restater } from "./restater.ts";

export type ExtractClient = Client<typeof ExtractService>;

export interface Stretch {
  readonly database: number;
  readonly files: number[];
  /** Default: the oldest entry that the log holds. */
  readonly after?: { readonly history: string; readonly position: number } | undefined;
}

interface LoggedFile extends SourceFile {
  readonly layouts: Map<number, FileLayout>;
  readonly namings: Map<number, Naming>;
}

/** The events that change a file's records without logging them. */
const eventKinds: Partial<Record<FileEventKind, FileEvent["kind"][]>> = {
  [FileEventKind.LOADED]: ["loaded"],
  [FileEventKind.REFRESHED]: ["emptied"],
  [FileEventKind.DELETED]: ["emptied"],
  [FileEventKind.REPLACED]: ["emptied", "loaded"],
  [FileEventKind.RENUMBERED]: ["loaded"],
};

/** Some files' changes in our own log, read through cdc. */
export class LogSource implements Source {
  readonly changes: AsyncIterable<(Change | FileEvent)[]>;
  readonly files = new Map<number, LoggedFile>();
  readonly beforeImages = true;
  readonly warnings = [];
  readonly rejected = 0;
  /** Known once the first changes have been read. */
  range: ExtractRange | undefined;
  readonly #restater = new Restater();

  constructor(cdc: ExtractClient, stretch: Stretch, signal: AbortSignal, span?: BatchSpan) {
    this.changes = this.#read(cdc, stretch, signal, span);
  }

  async *#read(
    cdc: ExtractClient,
    { database, files, after }: Stretch,
    signal: AbortSignal,
    span: BatchSpan | undefined,
  ): AsyncGenerator<(Change | FileEvent)[]> {
    const ended = new AbortController();
    const request = { database, files, afterPosition: after && BigInt(after.position) };
    try {
      for await (const part of cdc.extractChanges(request, {
        signal: AbortSignal.any([signal, ended.signal]),
        headers: span?.traceparent ? { traceparent: span.traceparent } : {},
      })) {
        this.range ??= part.range;
        for (const traceparent of part.traceparents) span?.addSource(traceparent);
        if (after && after.history !== this.range?.history) {
          const message = `position ${after.position} belongs to another history of database ${database}`;
          throw new ConnectError(message, Code.OutOfRange);
        }
        for (const definition of part.definitions) this.#define(database, definition);
        yield inLogOrder(part, this.#restater);
      }
    } catch (error) {
      if (!(error instanceof ConnectError) || error.code !== Code.Unavailable) throw error;
      throw new ConnectError(`the log cannot be read through cdc: ${error.rawMessage}`, Code.Unavailable);
    } finally {
      ended.abort();
    }
  }

  #define(database: number, { file, fdt, ddm, fdtVersion: version, ...storage }: FileDefinition): void {
    const edition = storage.edition === Edition.MAINFRAME ? "mainframe" : "open";
    const layout = new FileLayout({ fdt: parseFdt(fdt), version, edition, codePage: storage.codePage });
    if (this.#restater.takes(file, layout)) return;
    const known = this.files.get(file) ?? { database, file, layouts: new Map(), namings: new Map() };
    known.layouts.set(version, layout);
    known.namings.set(version, Naming.of(layout.fdt, ddm));
    this.files.set(file, known);
  }
}

/** The files' latest definitions and all that the log holds now, without reading it. */
export async function peekAtLog(
  cdc: ExtractClient,
  stretch: Stretch,
  signal: AbortSignal,
): Promise<{ source: Source; range: ExtractRange }> {
  const source = new LogSource(cdc, stretch, signal);
  for await (const _ of source.changes) break;
  if (!source.range) throw new Error("cdc did not say which stretch it reads");
  return { source, range: source.range };
}

function inLogOrder(
  { changes, fileEvents }: ExtractChangesResponse,
  restater: Restater,
): (Change | FileEvent)[] {
  if (fileEvents.length === 0) return changes.map((change) => changeOf(change, restater));
  const events = fileEvents.flatMap(({ kind: logged, file, position }) =>
    (eventKinds[logged] ?? []).map((kind) => ({
      position,
      item: { kind, file, place: `position ${position}` },
    })),
  );
  return [
    ...changes.map((change) => ({ position: change.position, item: changeOf(change, restater) })),
    ...events,
  ]
    .sort((left, right) => Number(left.position - right.position))
    .map(({ item }) => item);
}

function changeOf({ change, position, timeMicros, userId }: ExtractedChange, restater: Restater): Change {
  if (!change) throw new Error(`cdc sent an empty change for position ${position}`);
  return {
    kind: change.before.length === 0 ? "store" : change.after.length === 0 ? "delete" : "update",
    file: change.file,
    isn: Number(change.isn),
    before: restater.restate(change.file, toByteString(change.before)),
    after: restater.restate(change.file, toByteString(change.after)),
    timeMicros: Number(timeMicros),
    user: userId,
    backout: false,
  };
}
