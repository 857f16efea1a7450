import { create } from "@bufbuild/protobuf";
import { type Client, Code, ConnectError } from "@connectrpc/connect";
import type { LogPoint } from "@inverta/api/cdc/v1/extract";
import { type ExtractRange, ExtractRangeSchema } from "@inverta/api/cdc/v1/extract_file";
import type { LogEntry } from "@inverta/api/plog/v1/log_entry";
import type { PlogService } from "@inverta/api/plog/v1/plog";
import { type Catalog, type FdtVersion, fileNumberMax } from "@inverta/catalog";
import { BatchSpan } from "@inverta/service";

export type Plog = Client<typeof PlogService>;

export interface Stretch {
  readonly database: number;
  /** Empty for all. */
  readonly files: readonly number[];
  readonly history?: string | undefined;
  readonly start?: Pick<LogPoint, "point"> | undefined;
  readonly end?: Pick<LogPoint, "point"> | undefined;
}

export interface StretchPart {
  readonly range: ExtractRange;
  /** A transaction comes whole, with the changes of other files too. */
  readonly entries: readonly LogEntry[];
  /** Everything up to here has been read. */
  readonly position: bigint;
}

/** The first part comes at once and has no entries. */
export async function* readStretch(
  plog: Plog,
  { database, files, history, start, end }: Stretch,
  callSignal: AbortSignal,
): AsyncGenerator<StretchPart> {
  const ended = new AbortController();
  const signal = AbortSignal.any([callSignal, ended.signal]);
  const positionOf = async (given: Stretch["start"]): Promise<bigint | undefined> => {
    const point = given?.point;
    if (point?.case === undefined || point.case === "position") return point?.value;
    return (await plog.findPosition({ database, point }, { signal })).position;
  };
  try {
    const [afterPosition, untilPosition] = await Promise.all([positionOf(start), positionOf(end)]);
    const request = { database, history, afterPosition, untilPosition, files: [...files] };
    let range: ExtractRange | undefined;
    for await (const response of plog.readLog(request, { signal })) {
      const { entries, position } = response;
      range ??= create(ExtractRangeSchema, {
        history: response.history,
        afterPosition: position,
        untilPosition: untilPosition ?? response.endPosition,
      });
      const unknown = entries.find(({ content }) => content.case === undefined);
      if (unknown) throw unknownEntry(unknown);
      yield { range, entries, position };
    }
  } catch (error) {
    if (!(error instanceof ConnectError) || error.code !== Code.Unavailable) throw error;
    throw new ConnectError(`plog is out of reach: ${error.rawMessage}`, Code.Unavailable);
  } finally {
    ended.abort();
  }
}

/** Reads a stretch within a span that links to the traces of its transactions. */
export async function* readTracedStretch(
  spanName: string,
  plog: Plog,
  stretch: Stretch,
  signal: AbortSignal,
): AsyncGenerator<StretchPart> {
  const span = new BatchSpan(spanName, { "inverta.database": stretch.database });
  try {
    for await (const part of readStretch(plog, stretch, signal)) {
      for (const { traceparent } of part.entries) span.addSource(traceparent);
      yield part;
    }
  } catch (error) {
    span.end(error);
    throw error;
  } finally {
    span.end();
  }
}

export function unknownEntry({ position }: LogEntry): ConnectError {
  const message = `the log entry at position ${position} is of a kind that this release does not know`;
  return new ConnectError(message, Code.FailedPrecondition);
}

/** Where a stretch starts and ends, without reading it. */
export async function rangeOf(plog: Plog, stretch: Stretch, signal: AbortSignal): Promise<ExtractRange> {
  for await (const { range } of readStretch(plog, stretch, signal)) return range;
  throw new Error("plog did not say where the reading starts");
}

export function atPosition(value: bigint): Pick<LogPoint, "point"> {
  return { point: { case: "position", value } };
}

/** The latest definition of each file, ascending and each once. The log outlasts a file, so a deleted one counts. */
export async function latestDefinitions(
  catalog: Catalog,
  { database, files }: Pick<Stretch, "database" | "files">,
): Promise<FdtVersion[]> {
  if (!(await catalog.databases.find(database))) {
    throw new ConnectError(await catalog.routing.explainAbsence(database), Code.NotFound);
  }
  const definitions: FdtVersion[] = [];
  for (const file of [...new Set(files)].sort((left, right) => left - right)) {
    const version = file > fileNumberMax ? 0 : (await catalog.files.nextVersion(database, file)) - 1;
    const definition = version > 0 && (await catalog.files.findVersion(database, file, version));
    if (!definition) throw new ConnectError(`database ${database} has no file ${file}`, Code.NotFound);
    definitions.push(definition);
  }
  return definitions;
}
