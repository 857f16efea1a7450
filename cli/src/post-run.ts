import {
  Format,
  Mode,
  Output,
  PostprocessService,
  type RunSummary,
} from "@inverta/api/postprocess/v1/postprocess";
import { connectTo } from "@inverta/service/client";
import { OutputFiles } from "./output-files.ts";
import type { Platform } from "./platform.ts";
import { counted, withProgress } from "./progress.ts";

const modes = { delta: Mode.DELTA, "first-last": Mode.FIRST_LAST, all: Mode.ALL };
const formats = { fixed: Format.FIXED, csv: Format.CSV, jsonl: Format.JSON_LINES };

export interface PostRun {
  db: number;
  file: number;
  mode: keyof typeof modes;
  format: keyof typeof formats;
  /** The folder for the outputs. */
  out: string;
}

/** Has the postprocess service work through a file's log, and writes its outputs, whole or not at all. */
export async function runPostprocess(
  platform: Platform,
  { db, file, mode, format, out }: PostRun,
  signal?: AbortSignal,
): Promise<{ summary: RunSummary; paths: string[] }> {
  const extensions: Partial<Record<Output, string>> = {
    [Output.DATA]: format === "fixed" ? "txt" : format,
    [Output.LAYOUT]: "layout",
    [Output.TOTALS]: "totals",
  };
  const service = connectTo(PostprocessService, platform.address("postprocess"), platform.token);
  const request = { database: db, file, mode: modes[mode], format: formats[format] };
  const files = new OutputFiles(out);
  const ended = new AbortController();
  const options = { signal: AbortSignal.any([ended.signal, ...(signal ? [signal] : [])]) };
  let imagesRead = 0n;
  let bytesWritten = 0;

  async function receive(): Promise<RunSummary> {
    let summary: RunSummary | undefined;
    for await (const { step } of service.run(request, options)) {
      if (step.case === "progress") imagesRead = step.value.imagesRead;
      else if (step.case === "summary") summary = step.value;
      else if (step.case === "part") {
        const extension = extensions[step.value.output];
        if (!extension) throw new Error("postprocess sent an output that this version does not know");
        await files.append(`${file}.${extension}`, step.value.data);
        bytesWritten += step.value.data.length;
      }
    }
    if (!summary) throw new Error("the run ended before it was complete");
    return summary;
  }

  try {
    const describe = (): string =>
      `Read ${counted(imagesRead, "image")}, wrote ${counted(bytesWritten, "byte")}…`;
    const summary = await withProgress(describe, receive);
    return { summary, paths: await files.publish() };
  } finally {
    ended.abort();
    await files.close();
  }
}
