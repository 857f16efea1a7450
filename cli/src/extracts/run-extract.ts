import { basename, dirname } from "node:path";
import type { MessageInitShape } from "@bufbuild/protobuf";
import { type ExtractRecordsRequestSchema, ExtractService } from "@inverta/api/cdc/v1/extract";
import type { ExtractPart, ExtractRange } from "@inverta/api/cdc/v1/extract_file";
import { ExtractPositionService } from "@inverta/api/cdc/v1/extract_position";
import { ExtractFileWriter, type FileTotals, PrimaryOutput, readExtractFile } from "@inverta/cdc/extract";
import { InputError } from "@inverta/encoding";
import { dataForm } from "@inverta/sequential";
import { connectTo } from "@inverta/service/client";
import type { ExtractOptions } from "../commands/cdc/extract.ts";
import { openInput } from "../input.ts";
import { OutputFiles } from "../output-files.ts";
import { openPlatform } from "../platform.ts";
import { counted, withProgress } from "../progress.ts";
import { explainBrokenCall } from "./broken-call.ts";
import { runFromPosition } from "./named-run.ts";
import { pointsOf } from "./options.ts";

type Append = (bytes: Uint8Array) => Promise<void>;
type Request = MessageInitShape<typeof ExtractRecordsRequestSchema>;

export interface ExtractOutcome {
  range: ExtractRange;
  changesRead: bigint;
  records: number;
  /** Empty for phase 1. */
  files: FileTotals[];
  warnings: string[];
}

/** Turns an extract's parts into the bytes of the output. */
class Conversion {
  changesRead = 0n;
  bytesWritten = 0;
  readonly #writer: PrimaryOutput | ExtractFileWriter;
  #outcome: ExtractOutcome | undefined;

  constructor({ phase, file = [], framing, emptyNulls, tz, dst, ...text }: ExtractOptions) {
    const form = dataForm({ ...text, timeZone: tz, daylight: dst });
    this.#writer =
      phase === "1" ? new ExtractFileWriter() : new PrimaryOutput({ form, framing, files: file, emptyNulls });
  }

  get outcome(): ExtractOutcome {
    if (!this.#outcome) throw new Error("the extract ended before it was complete");
    return this.#outcome;
  }

  /** Returns the position with which the extract ends. */
  async run(parts: AsyncIterable<ExtractPart>, append: Append, signal: AbortSignal): Promise<bigint> {
    const writer = this.#writer;
    const isPrimary = writer instanceof PrimaryOutput;
    let range: ExtractRange | undefined;
    for await (const part of parts) {
      signal.throwIfAborted();
      for (const bytes of isPrimary ? writer.convert(part) : [writer.encode(part)]) {
        await append(bytes);
        this.bytesWritten += bytes.length;
      }
      const { content } = part;
      if (content.case === "header") range = content.value.range;
      if (content.case !== "trailer" || !range) continue;
      const [files, warnings] = isPrimary ? [writer.totals, writer.warnings] : [[], []];
      const written = files.reduce(
        (sum, { added, updated, deleted, fileEvents }) => sum + added + updated + deleted + fileEvents,
        0,
      );
      const records = isPrimary ? written : Number(content.value.records);
      this.#outcome = { range, changesRead: content.value.changesRead, records, files, warnings };
    }
    return this.outcome.range.untilPosition;
  }
}

async function writeWhole(out: string, produce: (append: Append) => Promise<unknown>): Promise<void> {
  const files = new OutputFiles(dirname(out));
  try {
    await produce((bytes) => files.append(basename(out), bytes));
    await files.publish();
  } finally {
    await files.close();
  }
}

async function fromExtractFile(
  conversion: Conversion,
  input: string,
  out: string,
  signal: AbortSignal,
): Promise<void> {
  const parts = readExtractFile(await openInput(input));
  await writeWhole(out, (append) => conversion.run(parts, append, signal)).catch((error: unknown) => {
    throw error instanceof InputError ? new Error(`${input}: ${error.message}`) : error;
  });
}

async function fromLog(conversion: Conversion, options: ExtractOptions, signal: AbortSignal): Promise<void> {
  const { db: database, file: files = [], isn: everyChange, position: name, out } = options;
  const { start, end } = pointsOf(options);
  const platform = await openPlatform();
  const extracts = connectTo(ExtractService, platform.address("cdc"), platform.token);
  async function* parts(request: Pick<Request, "files" | "start" | "history">): AsyncGenerator<ExtractPart> {
    const ended = new AbortController();
    const call = { signal: AbortSignal.any([signal, ended.signal]) };
    try {
      for await (const { part, changesRead } of extracts.extractRecords(
        { ...request, database, end, everyChange },
        call,
      )) {
        conversion.changesRead = changesRead;
        if (part) yield part;
      }
    } finally {
      ended.abort();
    }
  }
  if (name === undefined)
    return writeWhole(out, (append) => conversion.run(parts({ files, start }), append, signal));
  const positions = connectTo(ExtractPositionService, platform.address("cdc"), platform.token);
  await runFromPosition(
    positions,
    { database, name, files, start },
    out,
    ({ files, history, position }, append) =>
      conversion.run(
        parts({ files, history, start: { point: { case: "position", value: position } } }),
        append,
        signal,
      ),
  );
}

/** The output appears whole or not at all. */
export async function runExtract(options: ExtractOptions, signal: AbortSignal): Promise<ExtractOutcome> {
  const conversion = new Conversion(options);
  const { input, out } = options;
  await withProgress(
    () =>
      `${input ? "Wrote" : `Read ${counted(conversion.changesRead, "change")}, wrote`} ${counted(conversion.bytesWritten, "byte")}…`,
    () =>
      input === undefined
        ? fromLog(conversion, options, signal)
        : fromExtractFile(conversion, input, out, signal),
  ).catch((error: unknown) => Promise.reject(explainBrokenCall(error)));
  return conversion.outcome;
}
