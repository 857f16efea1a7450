import { readdir } from "node:fs/promises";
import type { RunSummary } from "@inverta/api/postprocess/v1/postprocess";
import {
  eventsExtension,
  exceptionsExtension,
  type RunStep,
  totalsExtension,
} from "@inverta/postprocess/engine";
import { OutputFiles } from "../output-files.ts";
import { counted, withProgress } from "../progress.ts";

export interface Delivery {
  readonly summary: RunSummary;
  /** The main output comes first. */
  readonly paths: string[];
}

/**
 * Publishes outputs in place of an earlier run's. `stems` are what they are called before their extension. The
 * splitter keeps the exception reports, which were written beside the combined file.
 */
export function publishOutputs(
  files: OutputFiles,
  stems: readonly string[],
  { keepsExceptions = false } = {},
): Promise<string[]> {
  const reports = [totalsExtension, eventsExtension, ...(keepsExceptions ? [] : [exceptionsExtension])];
  return files.publish({
    isMarker: (name) => name.endsWith(totalsExtension),
    obsolete: stems.flatMap((stem) => reports.map((extension) => stem + extension)),
  });
}

/** Writes a run's outputs into a folder, whole or not at all. `describeInput` says how far the reading has come. */
export async function deliver(
  steps: AsyncIterable<RunStep>,
  out: string,
  describeInput = (): string => "",
): Promise<Delivery> {
  const files = new OutputFiles(out);
  let imagesRead = 0;
  let bytesWritten = 0;
  let writing = Promise.resolve();

  async function receive(): Promise<RunSummary> {
    let summary: RunSummary | undefined;
    for await (const step of steps) {
      if (step.kind === "progress") imagesRead = step.imagesRead;
      else if (step.kind === "summary") summary = step.summary;
      else {
        // The next part is made while this one is written.
        await writing;
        writing = files.append(step.name, step.bytes);
        writing.catch(() => {});
        bytesWritten += step.bytes.length;
      }
    }
    await writing;
    if (!summary) throw new Error("the run ended before it was complete");
    return summary;
  }

  try {
    // A folder that cannot be used should show before a long input is read.
    await files.prepare();
    const describe = (): string =>
      `Read ${counted(imagesRead, "image")}${describeInput()}, wrote ${counted(bytesWritten, "byte")}…`;
    const summary = await withProgress(describe, receive);
    const stems = summary.reports.map(({ name }) => name);
    const paths = await publishOutputs(files, stems);
    const own = new Set(summary.outputs.map(({ name }) => name));
    const strays = (await readdir(out)).filter(
      (name) => !own.has(name) && stems.some((stem) => name.startsWith(`${stem}.`)),
    );
    if (strays.length > 0)
      summary.warnings.push(`${out} also holds files that are not of this run: ${strays.join(", ")}`);
    return { summary, paths };
  } finally {
    await writing.catch(() => {});
    await files.close();
  }
}
