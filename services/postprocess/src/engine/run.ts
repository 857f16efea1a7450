import { setImmediate } from "node:timers/promises";
import { imageFdtVersion } from "@inverta/record";
import { Sorter, type SortOptions, type SortOrder } from "@inverta/sort";
import { type FlaggedImage, type Mode, selectImages } from "./modes.ts";
import { openCsv } from "./sinks/csv.ts";
import { openFixed } from "./sinks/fixed.ts";
import { openJsonLines } from "./sinks/json-lines.ts";
import type { OpenSink, Row, Sink } from "./sinks/sink.ts";
import type { Change, NumberedChange, Source } from "./source.ts";
import { type Totals, totalsLine, zeroTotals } from "./totals.ts";

export type Format = "fixed" | "csv" | "jsonl";
export type Output = "data" | "layout" | "totals";

export interface RunOptions extends SortOptions {
  readonly mode: Mode;
  readonly format: Format;
  readonly signal?: AbortSignal;
}

/** Every output has at least one part, and the summary comes last. */
export type RunStep =
  | { kind: "progress"; imagesRead: number }
  | { kind: "part"; output: Output; text: string }
  | { kind: "summary"; totals: Totals; warnings: readonly string[] };

const sinks: Record<Format, OpenSink> = { fixed: openFixed, csv: openCsv, jsonl: openJsonLines };
const partCharacters = 256 * 1024;
/** What a change costs on the heap beside its images. */
const overheadBytes = 160;

const byIsn: SortOrder<NumberedChange> = {
  compare: (left, right) => left.isn - right.isn || left.sequence - right.sequence,
  bytesOf: ({ before, after }) => before.length + after.length + overheadBytes,
};

/** Source, sort, mode, sink. It works only as fast as its steps are taken, and frees all when they no longer are. */
export async function* run(source: Source, options: RunOptions): AsyncGenerator<RunStep> {
  const { mode, format, signal } = options;
  const totals = zeroTotals();
  const sorter = new Sorter(byIsn, options);
  async function* rows(): AsyncGenerator<Row[]> {
    for await (const images of selectImages(mode, sorter.sorted())) {
      // Sorted changes that fit in memory would otherwise keep the event loop from turning.
      await setImmediate(undefined, { signal });
      yield images.map((image) => decode(source, image));
    }
  }
  try {
    for await (const changes of source.changes) {
      await sorter.add(changes.map((change) => numbered(change, totals)));
      yield { kind: "progress", imagesRead: totals.imagesRead };
    }
    const sink = await sinks[format](source, rows());
    yield* dataParts(sink, rows(), totals);
    if (sink.layout !== undefined) yield { kind: "part", output: "layout", text: sink.layout };
    yield { kind: "part", output: "totals", text: totalsLine(mode, totals) };
    yield { kind: "summary", totals, warnings: sink.warnings };
  } finally {
    await sorter.close();
  }
}

function numbered({ isn, before, after, timeMicros, user }: Change, totals: Totals): NumberedChange {
  const sequence = totals.imagesRead + 1;
  totals.imagesRead += before && after ? 2 : 1;
  return { isn, before, after, timeMicros, user, sequence };
}

function decode({ layouts, file }: Source, { flag, image, sequence, change }: FlaggedImage): Row {
  const version = imageFdtVersion(image);
  const layout = layouts.get(version);
  if (!layout)
    throw new Error(`ISN ${change.isn} of file ${file} needs FDT version ${version}, which is missing`);
  return { flag, image, sequence, change, layout, record: layout.decompress(image) };
}

async function* dataParts(sink: Sink, rows: AsyncIterable<Row[]>, totals: Totals): AsyncGenerator<RunStep> {
  let text = sink.heading;
  for await (const batch of rows) {
    for (const row of batch) {
      text += sink.line(row);
      totals.rowsWritten[row.flag]++;
      if (text.length < partCharacters) continue;
      yield { kind: "part", output: "data", text };
      text = "";
    }
  }
  yield { kind: "part", output: "data", text };
}
