// The engine on local files, with no server.
import { setFlagsFromString } from "node:v8";
import type { FileAnalysis } from "@inverta/api/postprocess/v1/postprocess";
import {
  analyze,
  checkLayouts,
  type InputOptions,
  openInputs,
  type Plan,
  run,
  type Source,
} from "@inverta/postprocess/engine";
import { endInputOn } from "../input.ts";
import { explainFullDisk } from "../output-files.ts";
import { counted, withProgress } from "../progress.ts";
import { type Delivery, deliver } from "./deliver.ts";

interface Folders {
  readonly out: string;
  /** Default: `out`, since a temporary folder is often small, or held in memory. */
  readonly workFolder?: string | undefined;
}

const sortMemoryBytes = 32 * 1024 * 1024;

/**
 * Nearly all that reading allocates is garbage at once. V8 would give it 200 MB of young generation, and put some
 * straight into the old one, where it keeps its images alive.
 */
export function keepHeapSmall(): void {
  setFlagsFromString("--semi-space-growth-factor=1 --no-allocation-site-pretenuring");
}

export async function runOnInputs(
  inputs: InputOptions,
  plan: Plan,
  { out, workFolder: spillFolder = out }: Folders,
  signal: AbortSignal,
): Promise<Delivery> {
  keepHeapSmall();
  const source = await openInputs(inputs);
  await checkLayouts(source, plan);
  endInputOn(signal);
  const steps = run(source, plan, { spillFolder, memoryBytes: sortMemoryBytes, signal });
  try {
    return await deliver(steps, out, () => ` from ${describeProgress(source)}`);
  } catch (error) {
    throw explainFullDisk(error, spillFolder, "give the sort another folder with --work-folder");
  }
}

export async function analyzeInputs(
  inputs: InputOptions,
  plan: Plan,
): Promise<{ files: FileAnalysis[]; warnings: readonly string[] }> {
  const source = await openInputs(inputs);
  const files = await withProgress(
    () => `Read ${describeProgress(source)}…`,
    () => analyze(source, plan),
  );
  return { files, warnings: source.warnings };
}

export function describeProgress({ progress }: Source): string {
  const { bytesRead = 0, bytesTotal } = progress ?? {};
  return counted(bytesRead, "byte") + (bytesTotal ? ` (${Math.floor((100 * bytesRead) / bytesTotal)}%)` : "");
}
